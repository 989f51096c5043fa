// The family `matching`: the permutation p with the largest overlap, the sum of a_ij b_p(i)p(j).
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/hash.hpp"
#include "families/common/file_parameters.hpp"
#include "families/common/graphs.hpp"
#include "families/common/matrices.hpp"
#include "families/family.hpp"
#include "families/matching/fixed_pairs.hpp"
#include "families/matching/matching_instance.hpp"
#include "families/qap/qap_instance.hpp"
#include "formats/matrices/matrix_file.hpp"
#include "formats/sniff.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

std::vector<Parameter> matching_generator_parameters() {
  return {positive_parameter("density", 0.3, "the chance of each edge in a generated graph", 1),
          {"noise", 0.1, "the chance that its shuffled copy lacks an edge", 0, 1}};
}

GraphPair generate_graph_pair(const InstanceSpec& spec) {
  check_size(spec, 1, kMaxQapSize);
  const auto n = static_cast<int>(spec.size);
  Random random(spec.seed, Random::Stream::data, n);
  GraphPair graphs{random_graph(n, spec.parameters.at("density").number, random), {}, {}};
  const std::vector<int> p = random.permutation(n);
  const double noise = spec.parameters.at("noise").number;
  graphs.second.vertices = n;
  for (const Graph::Edge& edge : graphs.first.edges) {
    if (uniform_share(random) < noise) continue;
    const auto [from, to] = std::minmax(p[edge.from], p[edge.to]);
    graphs.second.edges.push_back({from, to});
  }
  tidy_edges(graphs.second);
  return graphs;
}

Graph read_matched_graph(const std::filesystem::path& path, const InstanceSpec& spec) {
  Graph graph = read_graph(path, GraphKind::either, file_options_of(spec));
  if (graph.vertices <= kMaxQapSize) return graph;
  throw InputError(fmt::format("{}: its {} vertices are above the size limit of {} for matching",
                               path.string(), graph.vertices, kMaxQapSize));
}

std::pair<InstanceInfo, GraphPair> load_matching(const InstanceSpec& spec) {
  check_parameters_apply(spec, matching_generator_parameters());
  const bool is_generated = spec.file.empty();
  GraphPair graphs = is_generated ? generate_graph_pair(spec)
                                  : GraphPair{read_matched_graph(spec.file, spec),
                                              read_matched_graph(spec.second_file, spec),
                                              {}};
  InstanceInfo info = describe_qap(spec, graphs.size());
  info.maximises = true;
  info.answer = "matching";
  // From a permutation, a method finds the nearest of very many poor local minima.
  info.starts = {"barycenter", "random", "identity"};
  // The face of the barycenter is the whole polytope, on which FACE is slow.
  info.traits.automatic = "DCA-FW-EX-BAL(steps=1)";
  info.traits.automatic_version = 0;
  info.seeded = is_generated;
  for (const Graph* graph : {&graphs.first, &graphs.second}) {
    info.warnings.insert(info.warnings.end(), graph->warnings.begin(), graph->warnings.end());
  }
  if (is_generated) {
    info.name = info.content = fmt::format("matching-{}", spec.size);
  } else {
    info.name = instance_name(spec.file) + "+" + instance_name(spec.second_file);
    info.content = fmt::format("matching {} {}", hash_of(adjacency_matrix(graphs.first)),
                               hash_of(adjacency_matrix(graphs.second)));
  }
  graphs.fixed = read_fixed_pairs(spec, graphs.first, graphs.second, info.warnings);
  std::string pairs;
  for (const auto& [i, j] : graphs.fixed) pairs += fmt::format("{}:{},", i, j);
  if (!pairs.empty()) info.content += " " + to_string(hash_bytes(pairs));
  return {std::move(info), std::move(graphs)};
}

/// The second graph goes beside the first: pair.mtx and pair-2.mtx.
void write_graph_pair(const InstanceSpec& spec, const std::filesystem::path& path) {
  const GraphPair graphs = generate_graph_pair(spec);
  std::filesystem::path second = path;
  second.replace_filename(path.stem().string() + "-2" + path.extension().string());
  write_matrix_market(as_matrix(adjacency_matrix(graphs.first)), path);
  write_matrix_market(as_matrix(adjacency_matrix(graphs.second)), second);
}

}  // namespace

Family matching_family() {
  std::vector<Parameter> parameters = fixed_pair_parameters();
  for (Parameter& one : matching_generator_parameters()) parameters.push_back(std::move(one));
  return {{{"matching", "the pairing of two graphs' vertices under which most edges agree", 1,
            with_file_parameters(std::move(parameters), kGraphReader)},
           true,
           false,
           true},
          [](const InstanceSpec& spec) { return load_matching(spec).first; },
          [](const InstanceSpec& spec) {
            auto [info, graphs] = load_matching(spec);
            return make_matching_instance(std::move(info), std::move(graphs));
          },
          write_graph_pair};
}

}  // namespace dcsweep
