// Graph matching as the QAP of A and -B on the vertices that are not fixed.
#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "formats/graphs/graph_file.hpp"
#include "model/instance.hpp"

namespace dcsweep {

struct GraphPair {
  Graph first;
  Graph second;
  std::vector<std::pair<int, int>> fixed;

  /// The smaller graph is padded to this with isolated vertices.
  int size() const { return std::max(first.vertices, second.vertices); }
};

/// Its answer gives the partner of each vertex of the first graph, as a permutation of size().
std::unique_ptr<Instance> make_matching_instance(InstanceInfo info, GraphPair graphs);

}  // namespace dcsweep
