// A graph's edges as a file lists them, and the choices that make a Graph of them.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "formats/graphs/graph_file.hpp"

namespace dcsweep {

struct ListedGraph {
  struct Edge {
    int from = 0;
    int to = 0;
    double weight = 1;
    /// 0 if the format has no lines.
    std::uint32_t line = 0;
  };
  /// DIMACS and Gset have no direction by definition, a matrix shows its own, and a list may not.
  enum class Source { dimacs, gset, list, matrix };

  Source source = Source::list;
  int vertices = 0;
  /// What the file calls vertex 0, if it has no names.
  int first_number = 0;
  std::vector<Edge> edges;
  std::vector<std::string> names;
  std::vector<std::string> warnings;
};

/// Throws InputError unless the matrix is square.
ListedGraph list_edges(MatrixData matrix);

/// Decides on direction and on edges that come twice. Throws InputError where only the user can.
Graph settle_graph(ListedGraph listed, GraphKind kind, const FileOptions& options);

}  // namespace dcsweep
