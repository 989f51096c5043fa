#include "formats/graphs/listed_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

using Duplicates = FileOptions::Duplicates;
using Listed = ListedGraph::Edge;
using Source = ListedGraph::Source;

std::pair<int, int> ends_of(const Listed& edge, bool directed) {
  if (directed || edge.from <= edge.to) return {edge.from, edge.to};
  return {edge.to, edge.from};
}

/// Sorts the edges, and visits each run that joins the same vertices, in the file's order.
template <class Visit>
void for_each_run(std::vector<Listed>& edges, bool directed, Visit visit) {
  const auto ends = [directed](const Listed& edge) { return ends_of(edge, directed); };
  if (!std::ranges::is_sorted(edges, {}, ends)) std::ranges::stable_sort(edges, {}, ends);
  for (auto first = edges.begin(); first != edges.end();) {
    const auto last = std::find_if(first, edges.end(),
                                   [&](const Listed& edge) { return ends(edge) != ends(*first); });
    visit(std::span<const Listed>(first, last));
    first = last;
  }
}

/// Counts of the pairs of different vertices that have an edge.
struct Pairs {
  std::size_t all = 0;
  std::size_t both_ways = 0;
  /// Given just once each way, with one weight.
  std::size_t mirrored = 0;
  /// Given from the lower vertex to the higher first.
  std::size_t ascending = 0;

  [[nodiscard]] bool symmetric() const { return mirrored == all; }
  [[nodiscard]] bool triangular() const {
    return both_ways == 0 && (ascending == 0 || ascending == all);
  }
};

Pairs count_pairs(std::vector<Listed>& edges) {
  Pairs pairs;
  for_each_run(edges, false, [&](std::span<const Listed> run) {
    if (run[0].from == run[0].to) return;
    const bool both = std::ranges::count(run, run[0].to, &Listed::from) > 0;
    ++pairs.all;
    pairs.both_ways += both ? 1 : 0;
    pairs.mirrored += both && run.size() == 2 && run[0].weight == run[1].weight ? 1 : 0;
    pairs.ascending += run[0].from < run[0].to ? 1 : 0;
  });
  return pairs;
}

bool is_directed_matrix(ListedGraph& listed, const Pairs& pairs, GraphKind kind) {
  if (kind == GraphKind::either) return true;
  if (!pairs.triangular()) {
    throw InputError(
        "the matrix is not symmetric, but this problem needs an undirected graph; to join the two "
        "directions, " +
        option_advice("duplicates=sum or duplicates=max"));
  }
  listed.warnings.push_back(
      "the matrix is triangular, and is taken as one half of a symmetric one; to confirm that, " +
      option_advice("directed=false"));
  return false;
}

bool is_directed(ListedGraph& listed, const Pairs& pairs, GraphKind kind,
                 const FileOptions& options) {
  if (options.directed == true && kind == GraphKind::undirected) {
    throw InputError("directed=true is given, but this problem needs an undirected graph");
  }
  if (options.directed) return *options.directed;
  if (listed.source == Source::dimacs || listed.source == Source::gset || pairs.symmetric()) {
    return false;
  }
  if (kind == GraphKind::undirected &&
      (listed.source == Source::list || options.duplicates != Duplicates::detect)) {
    return false;
  }
  if (listed.source == Source::matrix) return is_directed_matrix(listed, pairs, kind);
  const bool directed = pairs.both_ways > 0;
  listed.warnings.push_back(
      directed ? fmt::format("the edges are taken as directed, since {} of {} pairs are given both "
                             "ways; to choose, {}",
                             pairs.both_ways, pairs.all, option_advice("directed=true or false"))
               : "the edges are taken as undirected, since none is given both ways; to choose, " +
                     option_advice("directed=true or false"));
  return directed;
}

std::string edge_label(const ListedGraph& listed, const Listed& edge, const Listed& again) {
  const auto vertex = [&](int v) {
    return listed.names.empty() ? std::to_string(v + listed.first_number) : quote(listed.names[v]);
  };
  const std::string place =
      edge.line == 0 ? "" : fmt::format("lines {} and {}: ", edge.line, again.line);
  return fmt::format("{}the edge from {} to {}", place, vertex(edge.from), vertex(edge.to));
}

double merged_weight(const ListedGraph& listed, std::span<const Listed> run, Duplicates rule) {
  double weight = run[0].weight;
  for (const Listed& edge : run.subspan(1)) {
    if (rule == Duplicates::sum) weight += edge.weight;
    if (rule == Duplicates::max) weight = std::max(weight, edge.weight);
    if (rule == Duplicates::last) weight = edge.weight;
    if (rule != Duplicates::detect || edge.weight == weight) continue;
    throw InputError(fmt::format("{} is given twice{}, with the weights {} and {}; {}",
                                 edge_label(listed, run[0], edge),
                                 edge.from == run[0].from ? "" : " (once each way)", weight,
                                 edge.weight, option_advice("duplicates=sum, max, first or last")));
  }
  return weight;
}

}  // namespace

ListedGraph list_edges(MatrixData matrix) {
  if (matrix.rows != matrix.columns || matrix.rows == 0) {
    throw InputError(fmt::format("a graph's matrix must be square, but this is {} x {}",
                                 matrix.rows, matrix.columns));
  }
  const CsrMatrix sparse = to_sparse(std::move(matrix));
  ListedGraph listed;
  listed.source = Source::matrix;
  listed.vertices = sparse.rows;
  listed.edges.reserve(sparse.values.size());
  for (int row = 0; row < sparse.rows; ++row) {
    for (int k = sparse.starts[row]; k < sparse.starts[row + 1]; ++k) {
      listed.edges.push_back({row, sparse.indices[k], sparse.values[k], 0});
    }
  }
  return listed;
}

Graph settle_graph(ListedGraph listed, GraphKind kind, const FileOptions& options) {
  const Pairs pairs = count_pairs(listed.edges);
  Graph graph;
  graph.vertices = listed.vertices;
  graph.directed = is_directed(listed, pairs, kind, options);
  // A symmetric matrix holds each edge twice by its nature, as do many DIMACS files.
  const bool mirror_is_plain = !graph.directed && pairs.symmetric() &&
                               (listed.source == Source::matrix || listed.source == Source::dimacs);
  const Duplicates rule = mirror_is_plain ? Duplicates::first : options.duplicates;
  std::size_t repeated = 0;
  std::string example;
  for_each_run(listed.edges, graph.directed, [&](std::span<const Listed> run) {
    const auto [from, to] = ends_of(run[0], graph.directed);
    graph.edges.push_back({from, to, merged_weight(listed, run, rule)});
    if (run.size() > 1 && repeated++ == 0) example = edge_label(listed, run[0], run[1]);
  });
  if (repeated > 0 && rule == Duplicates::detect) {
    listed.warnings.push_back(
        fmt::format("{} is given twice, and counts once ({} such in all); to choose, {}", example,
                    repeated, option_advice("duplicates=first or sum")));
  }
  graph.names = std::move(listed.names);
  graph.warnings = std::move(listed.warnings);
  return graph;
}

}  // namespace dcsweep
