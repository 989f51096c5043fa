// Matrix products by the system's BLAS, on the calling thread alone. Threads may call at once.
#pragma once

#include <cstddef>

namespace dcsweep {

/// Part of a matrix that is stored row by row.
struct MatrixView {
  const double* data;
  std::size_t rows;
  std::size_t columns;
  std::size_t stride;
};

/// out = a' b, or out += a' b, where a row of `out` is as long as one of b.
void multiply_transposed(MatrixView a, MatrixView b, double* out, bool add = false);

/// out = a' a, exactly symmetric.
void gram_matrix(MatrixView a, double* out);

}  // namespace dcsweep
