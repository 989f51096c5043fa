// Whether a function that should be smooth is.
#pragma once

#include "dcsweep/solver.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// Looks for a jump in a convex function's slope on the first half of a segment, and most closely
/// at its start, where a run has got stuck. It takes a few gradients for a quadratic, and about a
/// hundred at most. False proves nothing.
bool has_kink(const Function& function, ConstSpan from, ConstSpan toward);

}  // namespace dcsweep
