// The option SWAP: a boost that leaves a local minimum's valley by a symmetry of the region.
#pragma once

#include "regions/region.hpp"
#include "model/objective.hpp"

namespace dcsweep {

/// Exchanges two coordinates, or two rows of a QAP's matrix, a few times, while that lowers phi by
/// more than `least_gain`. Gives the gain. The objective is linearized before and after.
double exchange_coordinates(Objective& objective, const Region& region, double least_gain);

}  // namespace dcsweep
