#include "families/common/relaxation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "families/common/matrices.hpp"
#include "formats/sniff.hpp"
#include "numeric/random.hpp"
#include "terms/convexify.hpp"
#include "terms/term_instance.hpp"

namespace dcsweep {
namespace {

class RelaxedInstance final : public TermInstance {
 public:
  RelaxedInstance(InstanceInfo info, Terms terms, RegionMaker region, double centre,
                  std::unique_ptr<Discrete> answer)
      : TermInstance(std::move(info), std::move(terms), std::move(region)),
        centre_(centre),
        answer_(std::move(answer)) {}

  std::vector<double> start(const std::string& name, std::uint64_t seed) const override {
    if (name == "vertex") return TermInstance::start(name, seed);
    if (name == "barycenter") return std::vector<double>(dimension(), centre_);
    Random random(seed, Random::Stream::start, dimension());
    return answer_->perturb(nullptr, random);
  }

  const Discrete* discrete() const override { return answer_.get(); }

 private:
  double centre_;
  std::unique_ptr<Discrete> answer_;
};

bool is_kept_dense(const RelaxedShape& shape) {
  const double n = shape.n;
  return is_mostly_full(n, shape.entries) && n * n <= static_cast<double>(kMaxStoredEntries);
}

}  // namespace

RelaxedGraph relaxed_graph(Graph graph) {
  CsrMatrix adjacency = adjacency_matrix(graph);
  RelaxedShape shape{graph.vertices, static_cast<double>(adjacency.values.size()),
                     hash_of(adjacency), std::move(graph.warnings), 0};
  for (const double weight : adjacency.values) shape.most_weight += std::max(weight, 0.0) / 2;
  return {std::move(adjacency), std::move(graph.names), std::move(shape)};
}

void estimate_sparse_costs(double entries, InstanceInfo& info) {
  const auto n = static_cast<double>(info.n);
  // The matrix as it was read, in f, in phi and in a sum under way; and a run's vectors.
  info.bytes = 60 * entries + 250 * n;
  info.workload = {1e-7 + 1e-9 * (entries + 5 * n), 100, 200};
}

InstanceInfo describe_relaxed(const InstanceSpec& spec, const Relaxation& relaxation,
                              RelaxedShape shape) {
  const RegionChoice region = choose_region(spec, relaxation.region, relaxation.region_parameters);
  const bool is_dense = is_kept_dense(shape);
  InstanceInfo info;
  info.n = shape.n;
  info.seeded = spec.file.empty();
  info.name = info.seeded ? fmt::format("{}-{}", spec.family, shape.n) : instance_name(spec.file);
  info.content = fmt::format("{} {}", info.seeded ? info.name : spec.family + " " + shape.hash,
                             region.signature());
  info.region = region.signature();
  info.named_region = {region.name(), region.parameters()};
  info.traits = quadratic_traits(is_dense, region.make(view_of(spec, shape.n))->features());
  info.maximises = true;
  info.starts = {"random"};
  info.warnings = std::move(shape.warnings);
  estimate_sparse_costs(shape.entries, info);
  if (is_dense) info.bytes += 3.0 * sizeof(double) * shape.n * shape.n;

  const RegionChoice own(relaxation.region, relaxation.region_parameters);
  if (region.signature() != own.signature()) {
    info.warnings.push_back(fmt::format(
        "{} is rounded and polished only over {}; over {} the value is that of its quadratic",
        spec.family, own.signature(), region.signature()));
    return info;
  }
  info.answer = relaxation.answer;
  info.bound = relaxation.bound != nullptr ? relaxation.bound(shape) : info.bound;
  info.traits.automatic = is_dense ? relaxation.dense_variant : relaxation.sparse_variant;
  info.starts.emplace_back("vertex");
  if (relaxation.centre != nullptr) info.starts.emplace_back("barycenter");
  return info;
}

std::unique_ptr<Instance> make_relaxed(const InstanceSpec& spec, const Relaxation& relaxation,
                                       RelaxedShape shape, Quadratic phi,
                                       std::unique_ptr<Discrete> answer) {
  const int n = shape.n;
  // The variables share one unit, and the released traces of these families fix this estimate.
  std::vector<double> shifts(n, estimated_shift(phi));
  if (is_kept_dense(shape)) densify(phi);
  Terms terms(QuadraticPair::from_phi(std::move(phi), std::move(shifts)));
  InstanceInfo info = describe_relaxed(spec, relaxation, std::move(shape));
  RegionMaker region = [view = view_of(spec, n),
                        choice =
                            choose_region(spec, relaxation.region, relaxation.region_parameters)] {
    return choice.make(view);
  };
  if (info.answer.empty()) {
    return std::make_unique<TermInstance>(std::move(info), std::move(terms), std::move(region));
  }
  const double centre = relaxation.centre != nullptr ? relaxation.centre(n) : 0;
  return std::make_unique<RelaxedInstance>(std::move(info), std::move(terms), std::move(region),
                                           centre, std::move(answer));
}

}  // namespace dcsweep
