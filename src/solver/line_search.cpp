#include "solver/line_search.hpp"

#include <algorithm>
#include <cmath>

namespace dcsweep {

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

}  // namespace dcsweep
