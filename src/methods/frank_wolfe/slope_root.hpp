// The exact line search: where the slope of a convex function of one variable changes sign.
#pragma once

#include "model/objective.hpp"

namespace dcsweep {

/// The minimiser in [0, longest] along the objective's aim. A slope that is not finite counts as
/// too far. Gives 0 only if no step that a double can hold descends.
double slope_root(Objective& objective, double slope_at_zero, double longest);

}  // namespace dcsweep
