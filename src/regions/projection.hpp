// The Euclidean projection onto the simplices, the box, the l1-ball and the k-sparse polytope.
#pragma once

#include "regions/face.hpp"

namespace dcsweep {

/// Each magnitude becomes clamp(|y_i| - t, 0, upper), for the t that meets the budget. t is found
/// exactly, in linear time on average. With a finite budget, `lower` is 0 or minus `upper`.
void project_onto_budget(const Budget& set, Span y);

}  // namespace dcsweep
