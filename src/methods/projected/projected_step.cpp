#include "methods/projected/projected_step.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {}  // namespace

ProjectedStep::ProjectedStep(RunContext& run)
    : run_(run),
      given_(run.variant.number("lipschitz")),
      constant_(given_),
      trial_(run.objective.point().size()) {}

bool ProjectedStep::take() {
  Objective& objective = run_.objective;
  if (!std::isfinite(dot(objective.gradient(), objective.point()))) return false;
  // With this L, the step before projection is as long as the point. One far longer has no digits.
  const double size = largest_magnitude(objective.point());
  const double natural = largest_magnitude(objective.gradient()) / (size > 0 ? size : 1);
  if (given_ == 0)
    constant_ = constant_ == 0 ? 1e-2 * natural : std::max(constant_, 1e-9 * natural);
  for (; constant_ > 0 && std::isfinite(constant_); constant_ *= 2) {
    combine(std::array<Summand, 2>{{{1, objective.point().data()},
                                    {-1 / constant_, objective.gradient().data()}}},
            trial_);
    run_.region.abilities().project(trial_);
    const double slope = objective.aim_at(trial_, displacement_);
    if (displacement_.size() == 0) return false;
    const double allowed = slope + constant_ * dot(displacement_.value, displacement_.value) / 2;
    if (objective.change(1) <= allowed + 1e-12 * std::abs(slope)) {
      objective.land_on(trial_);
      return true;
    }
  }
  return false;
}

void ProjectedStep::relax(double factor) {
  if (given_ == 0) constant_ *= factor;
}

void ProjectedStep::transfer(Archive& archive) { archive(constant_); }

std::vector<Parameter> projected_parameters() {
  return {
      positive_parameter("lipschitz", 0, "of f's gradient, for steps of a fixed length", 1e300)};
}

}  // namespace dcsweep
