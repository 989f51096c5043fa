// Tests on the spectrum of a symmetric n x n matrix. `precision` is the relative error of its
// entries, which decides how negative an eigenvalue may be through rounding alone.
#pragma once

#include <span>

#include "formats/matrices/matrix.hpp"

namespace dcsweep {

bool is_positive_semidefinite(std::span<const double> matrix, int n, double precision);

/// The same once the diagonal is scaled to ones, so that a large entry excuses nothing elsewhere.
bool is_semidefinite_at_unit_diagonal(std::span<const double> matrix, int n, double precision);

double least_eigenvalue(std::span<const double> matrix, int n);

/// Zero if the matrix is positive semidefinite, and else shift_above() its least eigenvalue.
double convexifying_shift(std::span<const double> matrix, int n, double precision);

/// Searches by Lanczos's method, in time that grows with the non-zeros. True is a proof; false
/// is none, as a slightly negative eigenvalue may be missed.
bool finds_negative_curvature(const CsrMatrix& matrix, double precision);

}  // namespace dcsweep
