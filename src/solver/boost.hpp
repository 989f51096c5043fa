// Boosts: moves that lower phi further after a subproblem.
#pragma once

#include "solver/active_set.hpp"
#include "solver/objective.hpp"

namespace dcsweep {

/// Moves a linearized objective to the best point of phi on the segment back to x_t. The active
/// set, unless null, follows.
void boost_on_segment(Objective& objective, ConstSpan x_t, ActiveSet* active);

}  // namespace dcsweep
