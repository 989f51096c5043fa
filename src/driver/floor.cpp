#include "driver/floor.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/flags.hpp"

namespace dcsweep {
namespace {

constexpr std::string_view kDoubt = "the point may be far from stationary";

}  // namespace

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

Remark remark_on_convergence(const Summary& summary, ConstSpan start, double tolerance) {
  const Iteration& first = summary.trace.front();
  const double descent = first.dc_gap + first.objective - summary.objective;
  const double size = std::max(std::abs(summary.objective), descent);
  const bool at_start = summary.trace.size() == 1 && std::ranges::equal(start, summary.point);
  // The study's variants end with a stationarity of a thousandth of the objective or so, but only
  // after a descent that is far larger.
  const bool barely_moved = at_start || descent < summary.stationarity;
  const double negligible = barely_moved ? std::min(1e-3 * size, 1e6 * tolerance) : 0.05 * size;
  if (summary.stationarity <= negligible) {
    return {at_start ? "the start is already stationary; another start may end lower" : ""};
  }
  const char* where = at_start ? "the start already met the tolerance" : "the tolerance was met";
  if (tolerance > 1e-4 * size || summary.stationarity < 10 * tolerance) {
    return {fmt::format("{}: {}, as {:.3g} is large for an objective of {:.3g} (stationarity "
                        "{:.3g}); scale the "
                        "data up, or set tolerance = 0 and a relative_tolerance such as 1e-9",
                        kDoubt, where, tolerance, summary.objective, summary.stationarity),
            flag::kDoubtful};
  }
  return {
      fmt::format(
          "{}: {} with a stationarity of {:.3g}, as f and g are so curved that a step gains "
          "little; "
          "scale the data alike (for a QAP, use auto or the option BAL), or lower the tolerance",
          kDoubt, where, summary.stationarity),
      flag::kDoubtful};
}

bool is_doubtful(std::string_view message) { return message.starts_with(kDoubt); }

}  // namespace dcsweep
