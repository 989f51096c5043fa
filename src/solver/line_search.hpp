// Step lengths along the direction at which an objective is aimed.
#pragma once

#include "solver/objective.hpp"

namespace dcsweep {

/// The root of the slope in [0, longest], or `longest`; exact after one step on a quadratic.
double secant_step(Objective& objective, double slope_at_zero, double longest);

}  // namespace dcsweep
