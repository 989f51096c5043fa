#include "families/study/study_instance.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/study/hard_objective.hpp"
#include "terms/plain_objective.hpp"
#include "terms/term_instance.hpp"

namespace dcsweep {
namespace {

Function exponential_term(ConstSpan c) {
  const auto n = static_cast<double>(c.size());
  return {[=](ConstSpan x) { return std::exp(dot(c, x) / n) / n; },
          [=](ConstSpan x, Span out) {
            std::ranges::copy(c, out.begin());
            scale(std::exp(dot(c, x) / n) / (n * n), out);
          }};
}

Function softplus_term(ConstSpan d) {
  return {[=](ConstSpan x) {
            double sum = 0;
            for (std::size_t i = 0; i < x.size(); ++i) sum += softplus(d[i] * x[i]);
            return kSoftplusWeight * sum;
          },
          [=](ConstSpan x, Span out) {
            for (std::size_t i = 0; i < x.size(); ++i) {
              out[i] = kSoftplusWeight * d[i] * logistic(d[i] * x[i]);
            }
          }};
}

class HardInstance final : public TermInstance {
 public:
  HardInstance(InstanceInfo info, Terms quadratics, RegionMaker region, VectorData rest)
      : TermInstance(std::move(info), std::move(quadratics), std::move(region), std::move(rest.x0)),
        c_(std::move(rest.c)),
        d_(std::move(rest.d)) {}

  Function f() const override { return sum_of({TermInstance::f(), exponential_term(c_)}); }
  Function g() const override { return sum_of({TermInstance::g(), softplus_term(d_)}); }

  Evaluation evaluate(ConstSpan x) const override {
    Evaluation phi = TermInstance::evaluate(x);
    phi.add(1, exponential_term(c_), x);
    phi.add(-1, softplus_term(d_), x);
    return phi;
  }

  std::unique_ptr<Objective> objective(Split split) const override {
    return make_hard_objective(*terms().quadratics(), c_, d_, split);
  }

  /// The softplus terms only lower phi's curvature, and the exponential's is highest at a vertex.
  double smoothness() const override {
    std::vector<double> uphill = c_;
    scale(-1, uphill);
    Atom top;
    region()->minimize(uphill, top);
    const auto n = static_cast<double>(c_.size());
    return curvature_bound(*terms().objective(Split::none)) +
           std::exp(dot(top, c_) / n) * dot(c_, c_) / (n * n * n);
  }

 private:
  std::vector<double> c_;
  std::vector<double> d_;
};

}  // namespace

RegionChoice study_region(const InstanceSpec& spec, bool hard) {
  return choose_region(spec, hard ? "k-sparse" : "simplex");
}

InstanceInfo describe_study(std::int64_t n, bool hard, const RegionFeatures& region) {
  InstanceInfo info;
  info.n = n;
  info.traits = quadratic_traits(true, region);
  info.traits.quadratic = !hard;
  info.starts = {"random"};
  const auto size = static_cast<double>(n);
  info.bytes = 3.0 * sizeof(double) * size * size;
  info.workload = {(hard ? 5 : 1) * (1e-7 + 1e-9 * size), size, 20 * size};
  return info;
}

std::unique_ptr<Instance> make_study_instance(InstanceInfo info, QuadraticPair quadratics,
                                              VectorData rest, RegionMaker region) {
  if (!rest.x0.empty()) region()->repair(rest.x0);
  Terms terms(std::move(quadratics));
  if (rest.c.empty()) {
    return std::make_unique<TermInstance>(std::move(info), std::move(terms), std::move(region),
                                          std::move(rest.x0));
  }
  return std::make_unique<HardInstance>(std::move(info), std::move(terms), std::move(region),
                                        std::move(rest));
}

}  // namespace dcsweep
