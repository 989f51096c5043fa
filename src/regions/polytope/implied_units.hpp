// Units from the bounds that linear constraints imply. Balancing the matrix takes every coefficient
// for a sign of a unit, and so rounding dust among the coefficients can mislead it. Bounds cannot
// be misled so, but they may be far too lenient.
#pragma once

#include "regions/polytope/units.hpp"

namespace dcsweep {

/// The implied units if they contradict `balanced` and a few vertices bear them out, and else
/// `balanced`.
Units checked_by_bounds(const LinearConstraints& constraints, Units balanced,
                        const ExtentFinder& find_extent);

}  // namespace dcsweep
