#include "methods/frank_wolfe/slope_root.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

namespace dcsweep {
namespace {

class Bracket {
 public:
  Bracket(Objective& objective, double slope_at_zero, double longest, double slope_at_longest)
      : objective_(objective),
        descent_(-slope_at_zero),
        flat_(std::min(1e-8 * std::max(1.0, descent_), 0.1 * descent_)),
        high_(longest),
        slope_low_(slope_at_zero),
        slope_high_(slope_at_longest) {}

  /// Regula falsi: exact at once on a quadratic, and quick near one. Where the slope is far from
  /// linear one end of the bracket only creeps, and this gives up.
  std::optional<double> interpolate() {
    constexpr int kMostTrials = 40;
    for (int trial = 1; std::isfinite(slope_high_); ++trial) {
      const double low = slope_low_;
      const double high = slope_high_;
      const double step = secant();
      const double slope = try_step(step);
      const double enough = trial < kMostTrials ? flat_ : std::max(flat_, 1e-3 * descent_);
      if (std::abs(slope) <= enough && descends(step, slope)) return step;
      if (trial == kMostTrials || slope / (slope < 0 ? low : high) > 0.98) break;
    }
    return std::nullopt;
  }

  /// Every other trial splits the bracket, so this ends however the slope behaves.
  double bisect() {
    for (int trial = 0; high_ - low_ > 1e-12 * high_; ++trial) {
      const double balance = slope_high_ / -slope_low_;
      const bool is_tame = trial % 2 == 1 && balance > 1e-6 && balance < 1e6;
      const double step = is_tame ? secant() : split();
      if (!is_tame && (step <= low_ || step >= high_)) break;
      const double slope = try_step(step);
      if (std::abs(slope) <= flat_ && descends(step, slope)) return step;
    }
    return low_;
  }

 private:
  double secant() const {
    return std::min(low_ - slope_low_ * (high_ - low_) / (slope_high_ - slope_low_), high_);
  }

  /// The root may be many orders of magnitude below the far end, so exponents are halved first.
  double split() {
    if (low_ == 0) return std::max(high_ * (shrink_ *= shrink_), 1e-300);
    return high_ > 4 * low_ ? std::sqrt(low_) * std::sqrt(high_) : (low_ + high_) / 2;
  }

  double try_step(double step) {
    const double slope = objective_.slope(step);
    const bool is_short = slope < 0 && std::isfinite(slope);
    (is_short ? low_ : high_) = step;
    (is_short ? slope_low_ : slope_high_) = slope;
    return slope;
  }

  /// Past the root, a slope can be small although the function has long since climbed back.
  bool descends(double step, double slope) { return slope <= 0 || objective_.change(step) < 0; }

  Objective& objective_;
  double descent_;
  double flat_;
  double low_ = 0;
  double high_;
  double slope_low_;
  double slope_high_;
  double shrink_ = 0.5;
};

}  // namespace

double slope_root(Objective& objective, double slope_at_zero, double longest) {
  const double slope = objective.slope(longest);
  if (slope <= 0 && std::isfinite(slope)) return longest;
  Bracket bracket(objective, slope_at_zero, longest, slope);
  const std::optional<double> step = bracket.interpolate();
  return step ? *step : bracket.bisect();
}

}  // namespace dcsweep
