#include "families/common/graphs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "dcsweep/run.hpp"
#include "families/common/file_parameters.hpp"
#include "numeric/random.hpp"

namespace dcsweep {

double uniform_share(Random& random) { return static_cast<double>(random() >> 11) * 0x1p-53; }

Graph random_graph(int vertices, double chance, Random& random) {
  Graph graph;
  graph.vertices = vertices;
  if (chance >= 0.01) {
    for (int i = 0; i < vertices; ++i) {
      for (int j = i + 1; j < vertices; ++j) {
        if (uniform_share(random) < chance) graph.edges.push_back({i, j});
      }
    }
    return graph;
  }
  // So few pairs are drawn that under 1% of them repeat.
  graph.edges.resize(std::llround(chance * vertices * (vertices - 1.0) / 2));
  for (Graph::Edge& edge : graph.edges) {
    const int i = random.below(vertices);
    const int j = (i + 1 + random.below(vertices - 1)) % vertices;
    edge = {std::min(i, j), std::max(i, j)};
  }
  tidy_edges(graph);
  return graph;
}

void tidy_edges(Graph& graph) {
  const auto ends = [](const Graph::Edge& edge) { return std::pair(edge.from, edge.to); };
  std::ranges::sort(graph.edges, {}, ends);
  graph.edges.erase(std::ranges::unique(graph.edges, {}, ends).begin(), graph.edges.end());
}

void check_edge_count(double edges) {
  constexpr std::size_t kMost = kMaxStoredEntries / 4;
  if (edges <= static_cast<double>(kMost)) return;
  throw InputError(
      fmt::format("that graph would have {:.3g} edges, above the limit of {}", edges, kMost));
}

Graph read_loopless_graph(const InstanceSpec& spec) {
  Graph graph = read_graph(spec.file, GraphKind::undirected, file_options_of(spec));
  const std::size_t loops =
      std::erase_if(graph.edges, [](const Graph::Edge& edge) { return edge.from == edge.to; });
  if (loops > 0) {
    graph.warnings.push_back(fmt::format("{}: ignoring {} loop{}, which {} has no use for",
                                         spec.file.string(), loops, loops > 1 ? "s" : "",
                                         spec.family));
  }
  return graph;
}

std::vector<char> marks_of(const std::vector<int>& vertices, int n) {
  std::vector<char> marks(n);
  for (const int v : vertices) {
    if (v < 0 || v >= n) throw InputError(fmt::format("the graph has no vertex {}", v));
    if (std::exchange(marks[v], 1) != 0) {
      throw InputError(fmt::format("vertex {} is listed twice", v));
    }
  }
  return marks;
}

std::string vertex_label(const std::vector<std::string>& names, int vertex) {
  if (names.empty()) return std::to_string(vertex);
  const std::string& name = names[vertex];
  return name.find_first_of(" :") == std::string::npos ? name : '"' + name + '"';
}

std::optional<std::string> VertexSet::spell(const Candidate& candidate) const {
  std::string text;
  for (const int v : candidate.items) text += (text.empty() ? "" : " ") + vertex_label(names_, v);
  return names_.empty() ? text + " (from 0)" : text;
}

}  // namespace dcsweep
