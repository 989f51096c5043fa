// Local search on a permutation.
#pragma once

#include <functional>
#include <vector>

#include "families/qap/swaps/swap_tables.hpp"

namespace dcsweep {

/// Swaps pairs of entries until no swap lowers the cost. O(n^2) a swap. Exact for whole numbers
/// of any size.
std::vector<int> polish(
    const SwapTables& tables, std::vector<int> permutation,
    const std::function<bool()>& out_of_time = [] { return false; });

}  // namespace dcsweep
