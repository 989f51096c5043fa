#include "verify/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "driver/recheck.hpp"
#include "numeric/kernels.hpp"
#include "sweep/result.hpp"

namespace dcsweep {
namespace {

// Relative errors that rounding can explain.
constexpr double kFeasibility = 1e-8;
constexpr double kObjective = 1e-9;
constexpr double kCost = 1e-12;

/// A NaN is near nothing.
bool is_near(double a, double b, double tolerance) { return std::abs(a - b) <= tolerance; }

double tolerance_of(const Run& run) {
  return std::max(run.limits.tolerance, run.limits.relative_tolerance * std::abs(run.objective));
}

/// What a row says twice must agree.
void check_row(const Run& run, const std::vector<Iteration>& trace,
               std::vector<std::string>& faults) {
  if (run.status == Status::converged && !(run.dc_gap <= 1.001 * tolerance_of(run))) {
    faults.push_back(
        fmt::format("it is marked converged, but its DC gap of {:.3g} is not below {:.3g}",
                    run.dc_gap, tolerance_of(run)));
  }
  // A search counts the work of all its starts, and keeps the trace of one.
  const auto agrees = [&](std::int64_t total, std::int64_t traced) {
    return run.starts_made > 1 ? total >= traced : total == traced;
  };
  if (!agrees(run.iterations, std::ssize(trace))) {
    faults.push_back(
        fmt::format("iterations is {}, but its trace has {}", run.iterations, trace.size()));
  }
  if (trace.empty()) return;
  const Iteration& last = trace.back();
  if (last.dc_gap != run.dc_gap || !agrees(run.lmo_calls, last.lmo_calls)) {
    faults.push_back(
        fmt::format("dc_gap and lmo_calls are {} and {}, but its trace ends with {} and {}",
                    run.dc_gap, run.lmo_calls, last.dc_gap, last.lmo_calls));
  }
}

void check_point(const Instance& instance, const Run& run, const std::vector<double>& point,
                 std::vector<std::string>& faults) {
  const double size = std::max(1.0, largest_magnitude(point));
  const Recomputed found = recompute(instance, point);
  // Where all terms are dust, they give no scale.
  const double negligible = 1e-6 * std::min(tolerance_of(run), 1e-6);
  if (found.infeasibility > kFeasibility * size ||
      (found.infeasibility > kDrift &&
       instance.region()->is_outside_by_share(point, found.infeasibility, kOutsideShare))) {
    faults.push_back(fmt::format("the point is infeasible by {:.3g}", found.infeasibility));
  }
  if (!is_near(run.objective, found.objective, kObjective * found.scale + negligible)) {
    faults.push_back(
        fmt::format("objective is {}, but the point gives {}", run.objective, found.objective));
  }
  // A user's oracle may be iterative, and a start may have come in single precision.
  const double noise =
      (instance.region()->is_built_in() ? kObjective : 1e-4) * found.stationarity_scale +
      negligible;
  if (!is_near(run.stationarity, std::max(found.stationarity, 0.0), noise) ||
      found.stationarity < -1e-4 * found.stationarity_scale - negligible) {
    faults.push_back(fmt::format("stationarity is {}, but the point gives {}", run.stationarity,
                                 found.stationarity));
  }
  if (run.dc_gap < -std::max(tolerance_of(run), 1e-6 * found.scale)) {
    faults.push_back(fmt::format("its DC gap of {:.3g} is negative", run.dc_gap));
  }
  // Some stores hold the point one subproblem past the certified one, whose gap is a little larger.
  const double allowed = 10 * tolerance_of(run) + noise;
  if (run.status != Status::converged || !faults.empty() || run.stationarity <= allowed) return;
  if (run.stop_on == to_string(StopTest::stationarity)) {
    faults.push_back(
        fmt::format("it is marked converged, but its stationarity is {:.3g}", run.stationarity));
    return;
  }
  const double gain = least_dc_gap(instance, parse_variant(run.algorithm), point);
  if (gain > allowed) {
    faults.push_back(
        fmt::format("it is marked converged, but the point's DC gap is at least {:.3g}", gain));
  }
}

/// Exactly but for rounding, as both sides compute it in the same way.
bool is_same_value(double stored, double found) {
  return stored == found || is_near(stored, found, kCost * std::abs(found)) ||
         (std::isnan(stored) && std::isnan(found));
}

void check_values(const Instance& instance, const Run& run, const Answer& answer,
                  std::vector<std::string>& faults) {
  const bool maximises = instance.info().maximises;
  if (run.maximises() != maximises) faults.push_back("sense is " + run.sense);
  const Discrete* discrete = instance.discrete();
  const auto value_of = [&](const Candidate& candidate) {
    if (discrete != nullptr) return discrete->value(candidate);
    return maximises ? -run.objective : run.objective;
  };
  const auto check = [&](const char* column, double stored, double found) {
    if (is_same_value(stored, found)) return;
    faults.push_back(
        fmt::format("{} is {}, but the stored answer gives {}", column, stored, found));
  };
  // Some stores hold permutations that were never polished.
  const bool unpolished =
      has_qap_columns(run) && answer.polished().empty() && std::isnan(run.polished_cost);
  const double rounded = value_of({answer.rounded(), answer.rounded_point});
  const double polished =
      unpolished ? rounded : value_of({answer.polished(), answer.polished_point});
  check("rounded_value", run.rounded_value, rounded);
  check("value", run.value, polished);
  if (!answer.improvements.empty()) {
    check("the last improvement", answer.improvements.back().value, polished);
  }
  if (!has_qap_columns(run)) return;
  check("qap_cost", run.qap_cost, rounded);
  if (!unpolished) check("polished_cost", run.polished_cost, polished);
}

void check_metrics(const Instance& instance, const Run& run, const std::vector<double>& point,
                   std::vector<std::string>& faults) {
  for (const auto& [name, measure] : instance.metrics()) {
    const auto stored = std::ranges::find_if(run.named, [&, &name = name](const NamedValue& value) {
      return value.role == NamedValue::Role::metric && value.name == name;
    });
    const double kept = stored != run.named.end() ? stored->number : Run::kNone;
    const double found = measure(point);
    // A user's code may round otherwise on another machine, and may cancel down to nothing.
    if (is_same_value(kept, found) || is_near(kept, found, kObjective * std::abs(found) + kCost))
      continue;
    faults.push_back(fmt::format("the metric {} is {}, but the point gives {}", name, kept, found));
  }
}

}  // namespace

std::vector<std::string> faults_of(const Instance& instance, const Run& run, const Answer& answer) {
  std::vector<std::string> faults;
  try {
    check_row(run, answer.trace, faults);
    check_point(instance, run, answer.point, faults);
    check_values(instance, run, answer, faults);
    check_metrics(instance, run, answer.point, faults);
  } catch (const std::exception& error) {
    faults.emplace_back(error.what());
  }
  return faults;
}

}  // namespace dcsweep
