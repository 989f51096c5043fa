// What the boosts share.
#pragma once

#include "methods/dca/options.hpp"

namespace dcsweep {

/// The line y + t (y - x_t) through the objective's point y.
struct Line {
  Line(ConstSpan point, ConstSpan x_t);

  /// Sets x. An active set, unless null, follows.
  void go_to(double t, ActiveSet* active);

  std::vector<double> x;
  std::vector<double> d;
};

/// Repairs x and moves there, unless rounding has left it outside the region or above the current
/// point, as it can when the data span many orders of magnitude.
void move_if_sound(Objective& objective, const Region& region, Span x);

/// The best t in [first, last] for a function with phi(0) = 0; 0 unless it finds a lower value.
/// As phi is not convex, a grid finds the valley, and finer grids around its best point refine it.
double best_on_grid(const std::function<double(double)>& phi, double first, double last);

/// A Part::conflict for a boost that leaves the active set's hull.
const char* cannot_carry_atoms(const Variant& variant);

}  // namespace dcsweep
