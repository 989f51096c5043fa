// Eigenvectors and singular vectors for the regions of matrices, which are stored row by row.
// Every answer depends on the arguments alone.
#pragma once

#include <functional>
#include <vector>

#include "numeric/span.hpp"

namespace dcsweep {

/// Changes eigenvalues or singular values in place.
using SpectrumMap = std::function<void(Span values)>;

// These take the symmetric part of an n x n matrix.

/// Of length one; some such vector if the matrix is zero or not finite.
std::vector<double> least_eigenvector(ConstSpan matrix, std::size_t n);
/// From a full decomposition.
double least_eigenvalue(ConstSpan matrix, std::size_t n);
/// The result is exactly symmetric.
void map_eigenvalues(Span matrix, std::size_t n, const SpectrumMap& map);

struct SingularPair {
  std::vector<double> left, right;
};

/// Each of length one; both are empty if the matrix is zero or not finite.
SingularPair leading_singular_pair(ConstSpan matrix, std::size_t rows);
/// The largest singular value, and the sum of all, each from a full decomposition.
double spectral_norm(ConstSpan matrix, std::size_t rows);
double nuclear_norm(ConstSpan matrix, std::size_t rows);
/// `map` must leave zeros as they are.
void map_singular_values(Span matrix, std::size_t rows, const SpectrumMap& map);

}  // namespace dcsweep
