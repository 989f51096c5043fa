#pragma once

#include "model/objective.hpp"
#include "regions/region.hpp"

namespace dcsweep {

/// The Frank-Wolfe gap of the objective's model at its point, and the vertex that gives it. Right
/// after linearize() this is phi's stationarity. Throws std::runtime_error, or one of
/// run_errors.hpp, if it is not finite or clearly negative.
double frank_wolfe_gap(const Objective& objective, Region& region, Atom& vertex);

}  // namespace dcsweep
