// Pair swaps that go on past a local minimum.
#pragma once

#include <functional>
#include <vector>

#include "families/qap/swaps/swap_tables.hpp"

namespace dcsweep {

class Random;

/// Takes the best swap, uphill too, unless it sends both entries back to where they lately were, as
/// in Taillard's robust tabu search. O(n^2) a swap. Gives the best permutation that it met, once
/// `patience` swaps have brought no better one. That is polished, unless time ran out.
std::vector<int> tabu_search(const SwapTables& tables, std::vector<int> permutation,
                             std::size_t patience, Random& random,
                             const std::function<bool()>& out_of_time);

}  // namespace dcsweep
