// Graphs, from DIMACS and Gset files, edge lists and adjacency matrices.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "formats/file_options.hpp"
#include "formats/matrices/matrix.hpp"

namespace dcsweep {

struct Graph {
  struct Edge {
    int from = 0;
    int to = 0;
    double weight = 1;

    friend bool operator==(const Edge&, const Edge&) = default;
  };

  int vertices = 0;
  bool directed = false;
  /// Sorted, each once, with vertices from 0; from <= to unless directed. Loops are kept, and so
  /// are edges that a list gives the weight 0: a family that cannot use them says so.
  std::vector<Edge> edges;
  /// One for each vertex, or none if the file numbers them.
  std::vector<std::string> names;
  /// Each begins with the file's path.
  std::vector<std::string> warnings;
};

/// What the problem can take.
enum class GraphKind : bool { undirected, either };

/// Throws InputError that names the file, the place and the cause.
Graph read_graph(const std::filesystem::path& path, GraphKind kind,
                 const FileOptions& options = {});

/// Symmetric for an undirected graph, with a loop's weight once on the diagonal.
CsrMatrix adjacency_matrix(const Graph& graph);

// Both take an undirected graph. DIMACS has no weights.

void write_dimacs(const Graph& graph, const std::filesystem::path& path);
void write_gset(const Graph& graph, const std::filesystem::path& path);

}  // namespace dcsweep
