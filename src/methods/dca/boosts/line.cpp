#include "methods/dca/boosts/line.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// An extrapolation magnifies the rounding in its direction by as much.
constexpr double kLongestExtrapolation = 1024;

/// The line y + t (y - x_t) through the objective's point y.
struct Line {
  Line(ConstSpan point, ConstSpan x_t) : x(point.begin(), point.end()), d(x) {
    add_scaled(-1, x_t, d);
  }

  void go_to(double t, ActiveSet* active) {
    if (active != nullptr) {
      active->slide(1 + t);
      active->write_point(x);
    } else {
      add_scaled(t, d, x);
    }
  }

  std::vector<double> x;
  std::vector<double> d;
};

}  // namespace

void boost_on_segment(Objective& objective, ConstSpan x_t, ActiveSet* active) {
  Line line(objective.point(), x_t);
  const double t = best_on_grid(objective.ray(line.d), -1, 0);
  if (t == 0) return;
  line.go_to(t, active);
  objective.move_to(line.x);
}

void extrapolate(Objective& objective, const Region& region, ConstSpan x_t, ActiveSet* active) {
  Line line(objective.point(), x_t);
  const double most = active != nullptr
                          ? active->longest_slide(1 + kLongestExtrapolation) - 1
                          : region.longest_step(line.x, line.d, kLongestExtrapolation);
  if (most < 1e-3) return;
  const std::function<double(double)> phi = objective.ray(line.d);
  double reach = 1;
  while (reach < most && phi(reach) < phi(reach / 2)) reach *= 2;
  const double t = best_on_grid(phi, 0, std::min(reach, most));
  if (t == 0) return;
  line.go_to(t, active);
  if (active == nullptr) {
    move_if_sound(objective, region, line.x);
  } else {
    objective.move_to(line.x);
  }
}

void move_if_sound(Objective& objective, const Region& region, Span x) {
  region.repair(x);
  const double size = sum_terms(x.size(), [&](std::size_t i) { return std::abs(x[i]); });
  if (!(region.violation(x) <= 10 * kDrift * size)) return;
  const std::vector<double> before(objective.point().begin(), objective.point().end());
  const double ceiling = objective.value() + 1e-11 * std::abs(objective.value());
  objective.move_to(x);
  if (!(objective.value() <= ceiling)) objective.move_to(before);
}

double best_on_grid(const std::function<double(double)>& phi, double first, double last) {
  constexpr int kIntervals = 10;
  constexpr int kRefinements = 4;
  double best = 0;
  double least = 0;
  double low = first;
  double high = last;
  for (int round = 0; round <= kRefinements; ++round) {
    const double spacing = (high - low) / kIntervals;
    for (int k = 0; k <= kIntervals; ++k) {
      const double t = k < kIntervals ? low + k * spacing : high;
      if (const double value = phi(t); value < least) {
        least = value;
        best = t;
      }
    }
    low = std::max(first, best - spacing);
    high = std::min(last, best + spacing);
  }
  return best;
}

}  // namespace dcsweep
