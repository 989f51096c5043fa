// Local search for cliques. A graph is its symmetric adjacency matrix, without loops.
#pragma once

#include <functional>
#include <vector>

#include "formats/matrices/matrix.hpp"

namespace dcsweep {

/// The maximal clique that takes each vertex in turn if it can. Ascending.
std::vector<int> greedy_clique(const CsrMatrix& graph, const std::vector<int>& order);

/// The largest clique on a walk of add and swap moves from `clique`. It is maximal, and ascending.
/// A move takes time in proportion to the degrees of its vertices.
std::vector<int> improve_clique(const CsrMatrix& graph, const std::vector<int>& clique,
                                const std::function<bool()>& out_of_time);

}  // namespace dcsweep
