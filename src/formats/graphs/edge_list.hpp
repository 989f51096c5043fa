// Tables with an edge on each row. Both parsers throw InputError that names the line.
#pragma once

#include "formats/graphs/listed_graph.hpp"
#include "formats/text/table.hpp"

namespace dcsweep {

/// Whether the row has titles such as "source" and "target".
bool names_edge_columns(const Records& row);

/// Two vertices, by number or by name, and perhaps a weight.
ListedGraph parse_edge_list(const Table& table, const FileOptions& options);

/// "n m", then m rows "i j w" or "i j".
ListedGraph parse_gset(const Table& table, const FileOptions& options);

}  // namespace dcsweep
