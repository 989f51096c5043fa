// The family `clique`: min -x'(A + I / 2)x over the simplex. Its local minima are the middles of
// the maximal cliques, at 1 / (2k) - 1 for k vertices (Bomze's form of Motzkin and Straus).
#include <algorithm>
#include <utility>

#include "families/clique/clique_answer.hpp"
#include "families/common/file_parameters.hpp"
#include "families/common/graphs.hpp"
#include "families/common/matrices.hpp"
#include "families/common/relaxation.hpp"
#include "families/last_read.hpp"
#include "numeric/random.hpp"
#include "terms/quadratic.hpp"

namespace dcsweep {
namespace {

Relaxation clique_relaxation() {
  return {.answer = "clique",
          .region = "simplex",
          .centre = [](double n) { return 1 / n; },
          .bound = [](const RelaxedShape& shape) { return 1.0 * shape.n; }};
}

std::vector<Parameter> clique_generator_parameters() {
  return {positive_parameter("density", 0.5, "the chance of each edge in a generated graph", 1),
          {"planted", 0, "the size of a clique that is added to it", 0, 1e4, false, true}};
}

RelaxedShape generated_clique_shape(const InstanceSpec& spec) {
  const double planted = spec.parameters.at("planted").number;
  check_size(spec, std::max<std::int64_t>(1, static_cast<std::int64_t>(planted)), kMaxSparseSize);
  const auto n = static_cast<double>(spec.size);
  const double entries = spec.parameters.at("density").number * n * (n - 1) + planted * planted;
  check_edge_count(entries / 2);
  return {static_cast<int>(spec.size), entries};
}

Graph generate_clique_graph(const InstanceSpec& spec) {
  const int n = generated_clique_shape(spec).n;
  Random random(spec.seed, Random::Stream::data, n);
  Graph graph = random_graph(n, spec.parameters.at("density").number, random);
  std::vector<int> planted = random.permutation(n);
  planted.resize(static_cast<std::size_t>(spec.parameters.at("planted").number));
  for (const int u : planted) {
    for (const int v : planted) {
      if (u < v) graph.edges.push_back({u, v});
    }
  }
  tidy_edges(graph);
  return graph;
}

Graph read_clique_graph(const InstanceSpec& spec) {
  Graph graph = read_loopless_graph(spec);
  if (std::ranges::any_of(graph.edges, [](const Graph::Edge& edge) { return edge.weight != 1; })) {
    graph.warnings.push_back(spec.file.string() +
                             ": ignoring the weights; for a clique, every listed edge counts");
  }
  for (Graph::Edge& edge : graph.edges) edge.weight = 1;
  return graph;
}

RelaxedGraph load_clique_graph(const InstanceSpec& spec) {
  if (!spec.file.empty()) return relaxed_graph(read_clique_graph(spec));
  return {adjacency_matrix(generate_clique_graph(spec)), {}, generated_clique_shape(spec)};
}

InstanceInfo inspect_clique(const InstanceSpec& spec) {
  check_parameters_apply(spec, clique_generator_parameters());
  return describe_relaxed(
      spec, clique_relaxation(),
      spec.file.empty() ? generated_clique_shape(spec)
                        : LastRead::recall(spec, [&] { return load_clique_graph(spec).shape; }));
}

std::unique_ptr<Instance> build_clique(const InstanceSpec& spec) {
  RelaxedGraph graph = load_clique_graph(spec);
  Quadratic phi = squared_norm(-1, graph.shape.n);
  add_quadratic(-2, term_of(graph.adjacency), phi);
  return make_relaxed(spec, clique_relaxation(), std::move(graph.shape), std::move(phi),
                      make_clique_answer(std::move(graph.adjacency), std::move(graph.names)));
}

}  // namespace

Family clique_family() {
  return {{{"clique", "the largest clique of a graph, relaxed to the simplex", 1,
            with_file_parameters(clique_generator_parameters(), kGraphReader)},
           true,
           true},
          inspect_clique,
          build_clique,
          [](const InstanceSpec& spec, const std::filesystem::path& path) {
            write_dimacs(generate_clique_graph(spec), path);
          },
          {FileContent::dimacs}};
}

}  // namespace dcsweep
