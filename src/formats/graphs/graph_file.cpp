#include "formats/graphs/graph_file.hpp"

#include <fmt/format.h>

#include <iterator>

#include "base/text.hpp"
#include "formats/arrays/named_arrays.hpp"
#include "formats/graphs/listed_graph.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text_formats.hpp"

namespace dcsweep {

Graph read_graph(const std::filesystem::path& path, GraphKind kind, const FileOptions& options) {
  return naming_file(path, [&] {
    const auto arrays = open_arrays(path);
    if (!arrays) return parse_graph(read_unpacked(path), kind, options);
    ListedGraph listed = list_edges(arrays->read_only_matrix(options));
    listed.warnings = std::move(arrays->warnings);
    return settle_graph(std::move(listed), kind, options);
  });
}

CsrMatrix adjacency_matrix(const Graph& graph) {
  std::vector<MatrixEntry> entries;
  entries.reserve(graph.edges.size() * (graph.directed ? 1 : 2));
  for (const auto& [from, to, weight] : graph.edges) {
    entries.push_back({from, to, weight});
    if (!graph.directed && from != to) entries.push_back({to, from, weight});
  }
  return compress(graph.vertices, graph.vertices, std::move(entries));
}

void write_dimacs(const Graph& graph, const std::filesystem::path& path) {
  std::string text = fmt::format("p edge {} {}\n", graph.vertices, graph.edges.size());
  for (const Graph::Edge& edge : graph.edges) {
    fmt::format_to(std::back_inserter(text), "e {} {}\n", edge.from + 1, edge.to + 1);
  }
  write_file(path, text);
}

void write_gset(const Graph& graph, const std::filesystem::path& path) {
  std::string text = fmt::format("{} {}\n", graph.vertices, graph.edges.size());
  for (const auto& [from, to, weight] : graph.edges) {
    fmt::format_to(std::back_inserter(text), "{} {} {}\n", from + 1, to + 1, weight);
  }
  write_file(path, text);
}

}  // namespace dcsweep
