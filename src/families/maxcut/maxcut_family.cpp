// The family `maxcut`: min x'Wx / 4 - (the sum of the weights) / 2 over [-1, 1]^n, which at a
// vector of signs is minus the weight of its cut.
#include <algorithm>
#include <utility>

#include "families/common/file_parameters.hpp"
#include "families/common/graphs.hpp"
#include "families/common/matrices.hpp"
#include "families/common/relaxation.hpp"
#include "families/last_read.hpp"
#include "families/maxcut/cut_answer.hpp"
#include "numeric/exact_sum.hpp"
#include "numeric/kernels.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

/// A step toward a vertex of the box moves every coordinate, so projections cost no more.
Relaxation maxcut_relaxation() {
  return {.answer = "cut",
          .region = "box",
          .region_parameters = {{"lower", -1}},
          .dense_variant = "PDCAE",
          .sparse_variant = "PDCAE",
          .bound = [](const RelaxedShape& shape) { return shape.most_weight; }};
}

std::vector<Parameter> maxcut_generator_parameters() {
  return {positive_parameter("degree", 6, "the mean degree of a generated graph"),
          choice_parameter("weights", {"ones", "signs"}, "its weights: ones, or random signs")};
}

RelaxedShape generated_maxcut_shape(const InstanceSpec& spec) {
  check_size(spec, 2, kMaxSparseSize);
  const auto n = static_cast<double>(spec.size);
  const double entries = n * std::min(spec.parameters.at("degree").number, n - 1);
  check_edge_count(entries / 2);
  return {.n = static_cast<int>(spec.size), .entries = entries, .most_weight = n * n / 4};
}

Graph generate_maxcut_graph(const InstanceSpec& spec) {
  const int n = generated_maxcut_shape(spec).n;
  Random random(spec.seed, Random::Stream::data, n);
  Graph graph = random_graph(n, spec.parameters.at("degree").number / (n - 1), random);
  if (spec.parameters.at("weights").text == "signs") {
    for (Graph::Edge& edge : graph.edges) edge.weight = 2 * random.below(2) - 1;
  }
  return graph;
}

RelaxedGraph load_maxcut_graph(const InstanceSpec& spec) {
  if (!spec.file.empty()) return relaxed_graph(read_loopless_graph(spec));
  return {adjacency_matrix(generate_maxcut_graph(spec)), {}, generated_maxcut_shape(spec)};
}

InstanceInfo inspect_maxcut(const InstanceSpec& spec) {
  check_parameters_apply(spec, maxcut_generator_parameters());
  return describe_relaxed(
      spec, maxcut_relaxation(),
      spec.file.empty() ? generated_maxcut_shape(spec)
                        : LastRead::recall(spec, [&] { return load_maxcut_graph(spec).shape; }));
}

std::unique_ptr<Instance> build_maxcut(const InstanceSpec& spec) {
  RelaxedGraph graph = load_maxcut_graph(spec);
  ExactSum twice_all;
  for (const double weight : graph.adjacency.values) twice_all.add(weight);
  Quadratic phi = term_of(graph.adjacency, {}, -twice_all.value() / 4);
  scale(0.5, phi.matrix);
  return make_relaxed(spec, maxcut_relaxation(), std::move(graph.shape), std::move(phi),
                      make_cut_answer(std::move(graph.adjacency), std::move(graph.names)));
}

}  // namespace

Family maxcut_family() {
  return {{{"maxcut", "the heaviest cut of a graph, relaxed to [-1, 1]^n", 1,
            with_file_parameters(maxcut_generator_parameters(), kGraphReader)},
           true,
           true},
          inspect_maxcut,
          build_maxcut,
          [](const InstanceSpec& spec, const std::filesystem::path& path) {
            write_gset(generate_maxcut_graph(spec), path);
          },
          {FileContent::gset}};
}

}  // namespace dcsweep
