#include "methods/dca/boosts/line.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"

namespace dcsweep {

Line::Line(ConstSpan point, ConstSpan x_t) : x(point.begin(), point.end()), d(x) {
  add_scaled(-1, x_t, d);
}

void Line::go_to(double t, ActiveSet* active) {
  if (active != nullptr) {
    active->slide(1 + t);
    active->write_point(x);
  } else {
    add_scaled(t, d, x);
  }
}

void move_if_sound(Objective& objective, const Region& region, Span x) {
  region.repair(x);
  double size = 0;
  for_each_non_zero(x, [&](std::size_t i) { size += std::abs(x[i]); });
  if (!(region.violation(x) <= 10 * kDrift * size)) return;
  Atom before;
  before.assign(objective.point());
  const double ceiling = objective.value() + 1e-11 * std::abs(objective.value());
  objective.move_to(x);
  if (!(objective.value() <= ceiling)) objective.move_to(to_dense(before, x.size()));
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

const char* cannot_carry_atoms(const Variant& variant) {
  return reason_if(variant.has("WS"),
                   "FACE and SWAP leave the active set's hull, so WS could not carry it");
}

}  // namespace dcsweep
