// The option FACE: a boost that minimises phi itself over the face that the subsolver has reached.
#pragma once

#include "regions/region.hpp"
#include "model/objective.hpp"
#include "methods/watch.hpp"

namespace dcsweep {

// Both take an objective that was just linearized, and leave it so.

/// Conjugate gradients shrink a face by one coordinate a step, which is too slow for a dense point
/// such as the barycenter. There, this tries one projected gradient step that drops many at once.
bool leap_to_smaller_face(Objective& objective, const Region& region);

/// Conjugate gradients. They end early when the time is
/// up. When the watch is told to stop it gives false and leaves the objective as it found it.
bool descend_on_face(Objective& objective, const Region& region, double tolerance, Watch& watch);

}  // namespace dcsweep
