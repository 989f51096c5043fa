// The pairs of vertices that a user fixes before two graphs are matched.
#pragma once

#include <utility>
#include <vector>

#include "formats/graphs/graph_file.hpp"
#include "model/description.hpp"

namespace dcsweep {

/// `fixed` and `fixed_base`.
std::vector<Parameter> fixed_pair_parameters();

/// From the spec's parameters: vertices from 0, each at most once, ordered by the first graph's.
/// Throws InputError that names the place.
std::vector<std::pair<int, int>> read_fixed_pairs(const InstanceSpec& spec, const Graph& first,
                                                  const Graph& second,
                                                  std::vector<std::string>& warnings);

}  // namespace dcsweep
