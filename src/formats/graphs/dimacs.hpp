// The graph formats of the second DIMACS challenge. Both parsers throw InputError with the place.
#pragma once

#include <string_view>

#include "formats/graphs/listed_graph.hpp"

namespace dcsweep {

/// Whether decoded text starts, after its comments, with a problem line or an edge.
bool is_dimacs(std::string_view text);
ListedGraph parse_dimacs(std::string_view text, const FileOptions& options);

/// Whether the bytes start with a length, and then a header with a problem line.
bool is_binary_dimacs(std::string_view bytes);
ListedGraph parse_binary_dimacs(std::string_view bytes);

}  // namespace dcsweep
