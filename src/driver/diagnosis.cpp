#include "driver/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/flags.hpp"
#include "model/run_errors.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

Remark not_smooth() {
  return {
      "f is not smooth: its gradient jumps, as that of |x| or max does, and every method can "
      "get stuck at such a kink far above the minimum; smooth that term, or state it as a "
      "region, such as l1-ball",
      flag::kNotSmooth};
}

double descent_of(const Summary& summary) {
  const Iteration& first = summary.trace.front();
  return first.dc_gap + first.objective - summary.objective;
}

/// Advice on a tolerance that rounding keeps out of reach.
std::string looser_tolerance(const Limits& limits, const Summary& summary) {
  if (limits.relative_tolerance == 0 && std::abs(summary.objective) > 1e3 * summary.dc_gap) {
    return "try a relative tolerance";
  }
  return fmt::format("a tolerance above {:.2g} can be met", summary.dc_gap);
}

}  // namespace

bool Diagnosis::runs_users_method() const {
  return run_.variant.method->source == Definition::Source::user;
}

std::string Diagnosis::start_outside() const {
  const double distance = survey_.start_outside_by();
  if (distance == 0) return {};
  const char* detail = "";
  if (!run_.region.abilities().membership) {
    detail = " or more, unless the oracle misses the minimum";
  } else if (run_.instance.info().region == "simplex") {
    detail =
        "; the region is the simplex (x >= 0, and by default sum x = 1), which is the default "
        "if no region is given";
  }
  return fmt::format("the start lies outside the region by {:.3g}{}; start at a vertex, for one",
                     distance, detail);
}

std::string Diagnosis::point_outside() const {
  const ConstSpan x = run_.objective.point();
  // The built-in methods mix vertices, so they cannot leave a region that has only its oracle.
  double distance = distance_outside(run_.region, x);
  if (runs_users_method() && !run_.region.abilities().membership) {
    distance = Survey([this] { return run_.instance.region(); }, x).start_outside_by();
  }
  if (distance == 0) return {};
  if (std::string cause = start_outside(); !cause.empty()) return cause;
  if (!runs_users_method()) {
    return fmt::format("{} ended outside the region by {:.3g}", canonical_name(run_.variant),
                       distance);
  }
  return fmt::format(
      "a step of the method {} ended outside the region by {:.3g}; move to a mixture of the point "
      "and vertices, or to a projection",
      canonical_name(run_.variant), distance);
}

void Diagnosis::check_start() const {
  if (!std::isfinite(dot(start_, start_))) throw std::runtime_error("the start is not finite");
  if (const std::string cause = start_outside(); !cause.empty()) throw std::runtime_error(cause);
}

void Diagnosis::check_end() const {
  if (const std::string cause = point_outside(); !cause.empty()) throw std::runtime_error(cause);
}

std::string Diagnosis::failure(const std::exception& error) const try {
  std::string cause;
  if (dynamic_cast<const NonFiniteError*>(&error) != nullptr) {
    cause = survey_.non_finite_source();
    if (const std::string outside = runs_users_method() ? point_outside() : ""; !outside.empty()) {
      cause += (cause.empty() ? "" : ", as ") + outside;
    }
  } else if (dynamic_cast<const NegativeGapError*>(&error) != nullptr) {
    cause = point_outside();
    if (cause.empty()) {
      cause = fmt::format("the oracle maximises or misses the minimum, or {} the region",
                          runs_users_method() && !std::ranges::equal(start_, run_.objective.point())
                              ? "a step of the method ended outside"
                              : "the start lies outside");
    }
  }
  return error.what() + (cause.empty() ? "" : ": " + cause);
} catch (const std::exception&) {
  // The user's oracle may fail while it is asked for the cause.
  return error.what();
}

Remark Diagnosis::remark_on(const Summary& summary, const Atom& vertex, bool thorough) const {
  if (summary.status == Status::converged) return remark_on_convergence(summary);
  const auto is_unchanged = [&](const Iteration& at) { return at.objective == summary.objective; };
  if (runs_users_method() && std::ranges::equal(start_, summary.point) &&
      std::ranges::all_of(summary.trace, is_unchanged) && summary.stationarity > 0) {
    return {
        fmt::format("the method {} never moved from the start; a step must pass its new point to "
                    "move_to, since changing a copy of the point has no effect",
                    canonical_name(run_.variant)),
        flag::kNeverMoved};
  }
  if (summary.status == Status::stalled) return remark_on_stall(summary, vertex);
  return thorough && finds_kink(vertex) ? not_smooth() : Remark();
}

/// A point just past a kink has none between it and the vertex, but often one on the way it came.
bool Diagnosis::finds_kink(const Atom& vertex) const {
  if (run_.objective.finds_kink(vertex)) return true;
  Atom start;
  start.assign(start_);
  return run_.objective.finds_kink(start);
}

Remark Diagnosis::remark_on_zero_optimum() const {
  return {
      fmt::format("the objective is zero but for rounding, so no share of it can serve as a "
                  "tolerance; an absolute tolerance above {:.2g} can be met",
                  run_.tolerance)};
}

/// An absolute tolerance is met at once where the objective is tiny, or where f is so curved that
/// no step gains much.
Remark Diagnosis::remark_on_convergence(const Summary& summary) const {
  const double tolerance = run_.tolerance;
  const double descent = descent_of(summary);
  const double size = std::max(std::abs(summary.objective), descent);
  const bool at_start = summary.trace.size() == 1 && std::ranges::equal(start_, summary.point);
  // The study's variants end with a stationarity of a thousandth of the objective or so, but only
  // after a descent that is far larger.
  const bool barely_moved = at_start || descent < summary.stationarity;
  const double negligible = barely_moved ? std::min(1e-3 * size, 1e6 * tolerance) : 0.05 * size;
  if (summary.stationarity <= negligible) {
    return {at_start ? "the start is already stationary; another start may end lower" : ""};
  }
  const std::string doubt =
      fmt::format("the point may be far from stationary: {}",
                  at_start ? "the start already met the tolerance" : "the tolerance was met");
  if (tolerance > 1e-4 * size || summary.stationarity < 10 * tolerance) {
    const char* advice = tolerance > run_.limits.tolerance ? "lower the relative_tolerance"
                         : run_.limits.relative_tolerance > 0
                             ? "scale the data up, or set tolerance = 0"
                             : "scale the data up, or set tolerance = 0 and a relative_tolerance "
                               "such as 1e-9";
    return {
        fmt::format("{}, as {:.3g} is large for an objective of {:.3g} (stationarity {:.3g}); {}",
                    doubt, tolerance, summary.objective, summary.stationarity, advice),
        flag::kDoubtful};
  }
  return {
      fmt::format("{} with a stationarity of {:.3g}, as f and g are so curved that a step gains "
                  "little; scale the data alike (for a QAP, use auto or the option BAL), or "
                  "lower the tolerance",
                  doubt, summary.stationarity),
      flag::kDoubtful};
}

Remark Diagnosis::remark_on_stall(const Summary& summary, const Atom& vertex) const {
  const ConstSpan gradient = run_.objective.gradient();
  const std::vector<double> v = to_dense(vertex, gradient.size());
  const double size =
      std::abs(summary.objective) + sum_terms(v.size(), [&](std::size_t i) {
        return std::abs(gradient[i]) * (std::abs(summary.point[i]) + std::abs(v[i]));
      });
  // What the checks have noted, such as noise, is the cause.
  if (!survey_.remarks().empty()) return {};
  if (summary.dc_gap > 1e-12 * size && finds_kink(vertex)) return not_smooth();
  // A step gains about the square of the gap, so rounding can hide it once the gap has half the
  // digits. At a minimum inside the region the gradient cancels, and the descent gives its scale.
  if (summary.dc_gap <= 1e-6 * size + 1e-12 * descent_of(summary)) {
    return {"rounding hides any further descent; " + looser_tolerance(run_.limits, summary)};
  }
  std::string cause = survey_.non_finite_source();
  if (!cause.empty()) {
    cause += " at points that the steps tried";
  } else if (runs_users_method()) {
    cause = "the method's steps have stopped descending";
  } else {
    cause = "the variables' units may differ too much for this variant, or f and g be inexact";
  }
  return {fmt::format("the run makes no progress at a gap of {:.3g}: {}", summary.dc_gap, cause)};
}

}  // namespace dcsweep
