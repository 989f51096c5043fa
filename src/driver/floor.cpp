#include "driver/floor.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"

namespace dcsweep {

/// Noise sets new lows ever more rarely, so a run at the floor goes without one for this long.
/// Stationarity zigzags as it falls, long after the objective has stopped showing the descent.
FloorWatch::FloorWatch(StopTest test) : patience_(test == StopTest::dc_gap ? 20 : 1000) {}

bool FloorWatch::is_reached(const std::vector<Iteration>& trace) {
  for (; seen_ < trace.size(); ++seen_) {
    const Iteration& now = trace[seen_];
    if (now.objective + 1e-14 * std::abs(now.objective) < objective_) {
      objective_ = now.objective;
      gap_ = now.dc_gap;
      last_gain_ = seen_;
    } else if (now.dc_gap < 0.999 * gap_) {
      gap_ = now.dc_gap;
      last_gain_ = seen_;
    }
  }
  return seen_ > last_gain_ + patience_;
}

double tolerance_at(const Limits& limits, double objective) {
  return std::max(limits.tolerance, limits.relative_tolerance * std::abs(objective));
}

double rounding_near_zero(const RunContext& run, ConstSpan start,
                          const std::vector<Iteration>& trace) {
  const Limits& limits = run.limits;
  if (limits.tolerance > 0 || limits.relative_tolerance == 0 || trace.empty()) return 0;
  const double objective = trace.back().objective;
  const double first = trace.front().dc_gap + std::abs(trace.front().objective);
  if (std::abs(objective) > 1e-3 * first || tolerance_at(limits, objective) > 1e-13 * first)
    return 0;
  // What follows costs two gradients, which is much beside an iteration that is a single step.
  if (run.variant.method->own_test != StopTest::dc_gap && run.iteration % 16 != 0) return 0;

  // An error of 1e-16 of the way from the start changes the gap by 1e-16 of the curvature along
  // that way. It is measured here, since a function may be far steeper near the start.
  constexpr double kShare = 1e-3;
  const ConstSpan x = run.objective.point();
  std::vector<double> d(start.begin(), start.end());
  add_scaled(-1, x, d);
  std::vector<double> nearby(x.begin(), x.end());
  add_scaled(kShare, d, nearby);
  const double rise =
      dot(run.instance.evaluate(nearby).gradient, d) - dot(run.instance.evaluate(x).gradient, d);
  const double rounding = 1e-14 * std::abs(rise) / kShare;
  // An objective that stands clear of this is small but not zero, and a share of it may be met.
  return std::isfinite(rounding) && std::abs(objective) <= 4 * rounding ? rounding : 0;
}

}  // namespace dcsweep
