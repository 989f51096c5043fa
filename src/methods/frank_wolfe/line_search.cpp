#include "methods/frank_wolfe/line_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "methods/frank_wolfe/slope_root.hpp"
#include "model/run_errors.hpp"
#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

constexpr int kMostHalvings = 60;

/// A rule that does not look at the model can overshoot, and DCA relies on descent.
double halve_until_descent(Objective& objective, double step) {
  for (int halving = 0; halving < kMostHalvings; ++halving, step /= 2) {
    if (objective.change(step) < 0) return step;
  }
  return 0;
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
    objective.abilities().model_hessian(unit, v);
    length = std::sqrt(dot(v, v));
  }
  return std::max(1.05 * length, std::numeric_limits<double>::min());
}

}  // namespace

std::vector<Definition> line_searches() {
  return {{"secant", "the root of the slope, exact on a quadratic; the default"},
          {"open-loop", "2 / (t + 2) at step t of a subproblem, halved until it descends"},
          {"short-step", "minimises the bound that the Lipschitz constant of f's gradient gives"},
          {"adaptive", "the short step, for a local constant that backtracking finds"}};
}

std::vector<Parameter> line_search_parameters() {
  std::vector<std::string> names;
  for (const Definition& search : line_searches()) names.push_back(search.name);
  return {
      positive_parameter("lipschitz", 0,
                         "of f's gradient: for the short step, the lipschitz split and projected "
                         "steps, or the adaptive rule's first guess",
                         1e300),
      choice_parameter("line_search", names, "one of the line searches")};
}

const char* line_search_lack(const Variant& variant, const Traits& instance) {
  if (variant.find("line_search")->text != "short-step") return nullptr;
  if (instance.quadratic || variant.number("lipschitz") > 0) return nullptr;
  return "the short step needs a quadratic f, or the parameter lipschitz";
}

LineSearch::LineSearch(const Variant& variant) : smoothness_(variant.number("lipschitz")) {
  static const std::vector<Definition> all = line_searches();
  const std::string& name = variant.find("line_search")->text;
  rule_ = static_cast<Rule>(std::ranges::find(all, name, &Definition::name) - all.begin());
}

LineSearch::Step LineSearch::step(Objective& objective, const Direction& direction, double longest,
                                  std::int64_t t) {
  double length = rule_ == Rule::secant ? 0 : propose(objective, direction, longest, t);
  double change = 0;
  for (int halving = 0; halving < kMostHalvings; ++halving) {
    if (!(length > 0)) length = slope_root(objective, direction.slope, longest);
    if (length == 0) return {};
    change = objective.change(length);
    // A gradient's formula may well give numbers where the function has no value, and where the
    // model is not convex there may be a hill on the way to a slope of zero.
    if (std::isfinite(change) && (change < 0 || objective.abilities().convex))
      return {length, change};
    longest = std::exchange(length, 0) / 2;
  }
  if (std::isfinite(change)) return {};
  throw NonFiniteError("non-finite value in a line search");
}

double LineSearch::propose(Objective& objective, const Direction& direction, double longest,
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
  return 0;
}

void LineSearch::transfer(Archive& archive) { archive(smoothness_); }

double LineSearch::short_step(Objective& objective, const Direction& direction, double longest) {
  if (smoothness_ == 0) smoothness_ = largest_eigenvalue(objective);
  const double curvature = smoothness_ * squared_length(direction, objective.sparse_point());
  return halve_until_descent(objective, std::min(-direction.slope / curvature, longest));
}

double LineSearch::adaptive_step(Objective& objective, const Direction& direction, double longest) {
  const double length = squared_length(direction, objective.sparse_point());
  // No constant below this one changes the step.
  const double least = -direction.slope / (length * longest);
  double estimate = smoothness_ > 0 ? 0.9 * smoothness_ : least;
  for (int doubling = 0; doubling < 4 * kMostHalvings; ++doubling) {
    const double step = estimate <= least ? longest : -direction.slope / (estimate * length);
    if (objective.change(step) <= step * (direction.slope + step * estimate * length / 2)) {
      smoothness_ = estimate;
      return step;
    }
    estimate *= 2;
  }
  return 0;
}

}  // namespace dcsweep
