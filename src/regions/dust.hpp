// How far rounding may have moved the numbers of linear constraints. A side of -1e-16
// where 0 was meant must not make a region empty.
#pragma once

#include <vector>

#include "regions/constraints.hpp"

namespace dcsweep {

/// A bound from here on may stand for none.
constexpr double kHugeBound = 1e9;

/// For each variable, the distance that is dust, in that variable's own unit.
std::vector<double> dust_by_variable(const LinearConstraints& constraints);

/// Without the coefficients whose terms stay negligible beside the rest of their rows, as far as
/// the bounds show. No row becomes empty. No row may hold a zero.
LinearConstraints without_dusty_coefficients(const LinearConstraints& constraints);

}  // namespace dcsweep
