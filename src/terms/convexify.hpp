// What must be added to the diagonal of a tidy quadratic to make it convex.
#pragma once

#include <optional>
#include <vector>

#include "dcsweep/model.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// Zero for a convex term, and else shift_above() its least eigenvalue: the same number that a
/// dense file's reader finds. A large sparse term gets estimated_shift().
double convexifying_shift(const Quadratic& term);

/// From a cheap estimate of the least eigenvalue, with a margin of 1%.
double estimated_shift(const Quadratic& term);

/// A shift for each variable, given the term's convexifying shift. They all get that one, unless
/// their units differ so much that it would swamp half the digits of some variable's curvature: DCA
/// could then never move that variable. In that case each is shifted in its own unit. A
/// variable with no curvature is judged by its entry of `slopes`, phi's linear term, and its own
/// shift is zero.
std::vector<double> shifts_by_variable(const Quadratic& term, double shift, ConstSpan slopes);

/// Whether shifts_by_variable() departs from one shift for all, which is convexifying_shift()
/// unless it is given.
bool needs_shifts_by_variable(const Quadratic& term, std::optional<double> shift = {});

/// Whether adding the shift would cost some entry of the diagonal half of its digits.
bool rounds_diagonal(const Quadratic& term, double shift);

/// Whether convexifying_shift() differs from estimated_shift().
bool departs_from_estimate(const Quadratic& term);

}  // namespace dcsweep
