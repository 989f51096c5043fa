// Boosts: moves along the line from x_t through the subsolver's answer that lower phi further.
// Both take an objective that was just linearized, and leave it so. An active set, unless null,
// follows the point.
#pragma once

#include "regions/region.hpp"
#include "methods/frank_wolfe/active_set.hpp"
#include "model/objective.hpp"

namespace dcsweep {

/// BT: to the best point on the segment back to x_t.
void boost_on_segment(Objective& objective, ConstSpan x_t, ActiveSet* active);

/// EX: onward to the first minimum, as far as the region allows or else the active set's weights.
void extrapolate(Objective& objective, const Region& region, ConstSpan x_t, ActiveSet* active);

/// Repairs x and moves there, unless rounding has left it outside the region or above the current
/// point, as it can when the data span many orders of magnitude.
void move_if_sound(Objective& objective, const Region& region, Span x);

/// The best t in [first, last] for a function with phi(0) = 0; 0 unless it finds a lower value.
/// As phi is not convex, a grid finds the valley, and finer grids around its best point refine it.
double best_on_grid(const std::function<double(double)>& phi, double first, double last);

}  // namespace dcsweep
