#include "solver/line_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

constexpr int kMostHalvings = 60;

/// The root of the slope in [0, longest], or `longest`; exact after one step on a quadratic.
double secant_step(Objective& objective, double slope_at_zero, double longest) {
  double low = 0;
  double high = longest;
  double slope_low = slope_at_zero;
  double slope_high = objective.slope(longest);
  if (slope_high <= 0) return longest;
  const double flat = 1e-8 * std::max(1.0, std::abs(slope_at_zero));
  double step = 0;
  for (int trial = 0; trial < 40; ++trial) {
    step = std::min(low - slope_low * (high - low) / (slope_high - slope_low), high);
    const double slope = objective.slope(step);
    if (!(std::abs(slope) > flat)) break;
    (slope < 0 ? low : high) = step;
    (slope < 0 ? slope_low : slope_high) = slope;
  }
  return step;
}

/// A rule that does not look at the model can overshoot, and DCA relies on descent.
double halve_until_descent(Objective& objective, double step) {
  for (int halving = 0; halving < kMostHalvings; ++halving, step /= 2) {
    if (!(objective.change(step) >= 0)) return step;
  }
  return 0;
}

double squared_length(const Objective& objective, const Direction& d) {
  const Atom& sparse = *d.sparse;
  double sum = sum_terms(sparse.size(), [&](std::size_t k) { return sparse.at(k) * sparse.at(k); });
  if (d.of_point != 0) {
    const ConstSpan x = objective.point();
    sum += d.of_point * (2 * dot(sparse, x) + d.of_point * dot(objective.sparse_point(), x));
  }
  return std::max(sum, std::numeric_limits<double>::min());
}

/// By power iteration, which approaches it from below; hence the margin.
double largest_eigenvalue(Objective& objective) {
  std::vector<double> v(objective.point().size());
  for (std::size_t i = 0; i < v.size(); ++i) v[i] = 1 + std::sin(static_cast<double>(i * i + 1));
  Atom unit;
  double length = std::sqrt(dot(v, v));
  for (int round = 0; round < 20 && length > 0; ++round) {
    scale(1 / length, v);
    unit.assign(v);
    objective.apply_f_hessian(unit, v);
    length = std::sqrt(dot(v, v));
  }
  return std::max(1.05 * length, std::numeric_limits<double>::min());
}

}  // namespace

std::vector<Described> line_search_names() {
  return {{"secant", "the root of the slope, exact on a quadratic; the default"},
          {"open-loop", "2 / (t + 2) at step t of a subproblem, halved until it descends"},
          {"short-step", "minimises the bound that the Lipschitz constant of f's gradient gives"},
          {"adaptive", "the short step, for a local constant that backtracking finds"}};
}

LineSearch::LineSearch(const Variant& variant) : smoothness_(variant.lipschitz) {
  static const std::vector<Described> names = line_search_names();
  rule_ = static_cast<Rule>(std::ranges::find(names, variant.line_search, &Described::name) -
                            names.begin());
}

double LineSearch::step(Objective& objective, const Direction& direction, double longest,
                        std::int64_t t) {
  switch (rule_) {
    case Rule::open_loop:
      return halve_until_descent(objective, std::min(2 / static_cast<double>(t + 2), longest));
    case Rule::short_step:
      return short_step(objective, direction, longest);
    case Rule::adaptive:
      return adaptive_step(objective, direction, longest);
    case Rule::secant:
      break;
  }
  return secant_step(objective, direction.slope, longest);
}

void LineSearch::transfer(Archive& archive) { archive(smoothness_); }

double LineSearch::short_step(Objective& objective, const Direction& direction, double longest) {
  if (smoothness_ == 0) smoothness_ = largest_eigenvalue(objective);
  const double curvature = smoothness_ * squared_length(objective, direction);
  return halve_until_descent(objective, std::min(-direction.slope / curvature, longest));
}

double LineSearch::adaptive_step(Objective& objective, const Direction& direction, double longest) {
  const double length = squared_length(objective, direction);
  // No constant below this one changes the step.
  const double least = -direction.slope / (length * longest);
  double estimate = smoothness_ > 0 ? 0.9 * smoothness_ : least;
  for (int doubling = 0; doubling < 4 * kMostHalvings; ++doubling) {
    const double step = estimate <= least ? longest : -direction.slope / (estimate * length);
    if (!(objective.change(step) > step * (direction.slope + step * estimate * length / 2))) {
      smoothness_ = estimate;
      return step;
    }
    estimate *= 2;
  }
  return 0;
}

}  // namespace dcsweep
