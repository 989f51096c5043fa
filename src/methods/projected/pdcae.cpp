// y = x + beta (x - x-) and x+ = P(y - (grad f(y) - u) / L), with u a subgradient of g at x, not y.
#include <cmath>

#include "methods/momentum.hpp"
#include "methods/projected/projected_step.hpp"
#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

class Pdcae final : public Method {
 public:
  explicit Pdcae(RunContext& run)
      : run_(run), objective_(run.objective), step_(run), period_(run.variant.number("restart")) {}

  std::optional<Advance> iterate() override {
    if (!run_.pause()) return std::nullopt;
    x_.assign(objective_.point().begin(), objective_.point().end());
    const bool extrapolated = extrapolate();
    const bool moved = step_.take();
    // y may lie outside the region, even where f has no value.
    if (extrapolated && !moved && !is_inside(y_)) objective_.move_to(x_);
    if (++since_restart_ >= period_ || !moved || has_turned_back()) restart();
    previous_.swap(x_);
    objective_.linearize();
    return Advance{.objective = objective_.value(), .moved = moved || extrapolated};
  }

  void transfer(Archive& archive) override { archive(step_, momentum_, since_restart_, previous_); }

 private:
  bool extrapolate() {
    y_ = x_;
    const double beta = since_restart_ > 0 ? momentum_.next() : 0;
    if (beta == 0) return false;
    for (std::size_t i = 0; i < y_.size(); ++i) y_[i] += beta * (x_[i] - previous_[i]);
    objective_.aim_at(y_, displacement_);
    objective_.land_on(y_);
    return true;
  }

  bool is_inside(ConstSpan y) const {
    std::vector<double> nearest(y.begin(), y.end());
    run_.region.abilities().project(nearest);
    return std::ranges::equal(nearest, y) && std::isfinite(dot(objective_.gradient(), y));
  }

  /// <y - x+, x+ - x> > 0
  bool has_turned_back() const {
    const ConstSpan next = objective_.point();
    return sum_terms(next.size(),
                     [&](std::size_t i) { return (y_[i] - next[i]) * (next[i] - x_[i]); }) > 0;
  }

  void restart() {
    momentum_ = {};
    since_restart_ = 0;
    step_.relax(0.5);
  }

  RunContext& run_;
  Objective& objective_;
  ProjectedStep step_;
  double period_;
  Momentum momentum_;
  double since_restart_ = 0;
  std::vector<double> previous_;

  std::vector<double> x_;
  std::vector<double> y_;
  Atom displacement_;
};

}  // namespace

MethodKind pdcae_method() {
  std::vector<Parameter> parameters = projected_parameters();
  parameters.push_back(
      count_parameter("restart", 200, "PDCAE drops its momentum at least this often", 1e15));
  return {{{"PDCAE", "proximal DCA with extrapolation and restarts", 1, parameters},
           nullptr,
           lacks_projection},
          make_method<Pdcae>};
}

}  // namespace dcsweep
