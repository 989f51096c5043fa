#include "solver/boost.hpp"

#include <algorithm>

#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// phi is not convex, so a grid finds the valley and finer grids around its best point refine it.
/// Gives 0 unless some point is lower than phi(0) = 0.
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

}  // namespace

void boost_on_segment(Objective& objective, ConstSpan x_t, ActiveSet* active) {
  std::vector<double> x(objective.point().begin(), objective.point().end());
  std::vector<double> d = x;
  add_scaled(-1, x_t, d);
  const double t = best_on_grid(objective.ray(d), -1, 0);
  if (t == 0) return;
  if (active != nullptr) {
    active->slide(1 + t);
    active->write_point(x);
  } else {
    add_scaled(t, d, x);
  }
  objective.move_to(x);
}

}  // namespace dcsweep
