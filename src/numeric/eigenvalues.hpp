// Eigenvalues and eigenvectors of symmetric matrices. Every answer depends on the arguments alone,
// whatever the number of the BLAS's threads.
#pragma once

#include <functional>
#include <vector>

#include "numeric/span.hpp"

namespace dcsweep {

struct Eigensystem {
  /// Ascending.
  std::vector<double> values;
  /// One of length one for each value, one after the other.
  std::vector<double> vectors;
};

// These take a full decomposition of an n x n matrix, in O(n^3) time.

Eigensystem eigensystem(ConstSpan matrix, std::size_t n);
std::vector<double> eigenvalues(ConstSpan matrix, std::size_t n);

/// A symmetric matrix whose eigenvalues lie in [-1, 1].
struct SymmetricOperator {
  std::size_t order;
  std::function<void(ConstSpan x, Span out)> multiply;
  /// All of its entries, for when a full decomposition is the quicker way.
  std::function<std::vector<double>()> entries;
};

struct Eigenpair {
  double value = 0;
  /// Of length one.
  std::vector<double> vector;
};

/// Up to this order a full decomposition is quicker than Lanczos's method.
constexpr std::size_t kSmallOrder = 32;

/// The largest eigenvalue, with a residual of a few times `tolerance` at most. It takes ARPACK's
/// restarted Lanczos method (Lehoucq, Sorensen and Yang, ARPACK Users' Guide, 1998).
Eigenpair largest_eigenpair(const SymmetricOperator& matrix, double tolerance);

/// The multiple of the identity that makes a matrix with this negative least eigenvalue positive
/// definite. It lies within 1% of the least that would do, and has eight significant bits, so that
/// it is the same on every CPU although the eigenvalue's last digits are not.
double shift_above(double least_eigenvalue);

/// The least number of eight significant bits that is not below x > 0.
double rounded_up_to_8_bits(double x);

}  // namespace dcsweep
