// What the families on graphs share.
#pragma once

#include <string>
#include <vector>

#include "formats/graphs/graph_file.hpp"
#include "model/description.hpp"
#include "model/discrete.hpp"

namespace dcsweep {

/// Uniform on [0, 1).
double uniform_share(Random& random);

/// Undirected, without loops, and with each edge present at about this chance. The time grows with
/// the edges.
Graph random_graph(int vertices, double chance, Random& random);

/// Sorts the edges, and drops those that come twice.
void tidy_edges(Graph& graph);

/// Throws InputError if a generated graph would have too many.
void check_edge_count(double edges);

/// The spec's file as an undirected graph. Its loops are dropped, with a warning.
Graph read_loopless_graph(const InstanceSpec& spec);

/// For each vertex, whether it is listed. Throws InputError for a repeat or a stranger.
std::vector<char> marks_of(const std::vector<int>& vertices, int n);

/// The name, or for a graph without names the number from 0.
std::string vertex_label(const std::vector<std::string>& names, int vertex);

/// A discrete answer that is a set of vertices.
class VertexSet : public Discrete {
 public:
  explicit VertexSet(std::vector<std::string> names) : names_(std::move(names)) {}

  std::optional<std::string> spell(const Candidate& candidate) const override;

 private:
  std::vector<std::string> names_;
};

}  // namespace dcsweep
