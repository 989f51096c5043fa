// From the readers' matrices to quadratic terms and to ids.
#pragma once

#include <string>

#include "dcsweep/model.hpp"
#include "formats/matrices/matrix.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// Whether dense products beat sparse ones, for an n x n matrix with so many non-zeros.
inline bool is_mostly_full(double n, double entries) { return 4 * entries >= n * n; }

/// The tidy term of a symmetric matrix. An empty linear part stands for zero.
Quadratic term_of(CsrMatrix matrix, std::vector<double> linear = {}, double constant = 0);

/// Makes a sparse term dense.
void densify(Quadratic& term);

/// Depends on the shape and the entries alone.
std::string hash_of(const CsrMatrix& matrix);

/// out += factor * row i
inline void add_row(const CsrMatrix& matrix, int i, double factor, Span out) {
  const int end = matrix.starts[i + 1];
  for (int k = matrix.starts[i]; k < end; ++k) out[matrix.indices[k]] += factor * matrix.values[k];
}

/// The columns of a row's entries; in a graph, a vertex's neighbours.
inline std::span<const int> columns_of(const CsrMatrix& matrix, int i) {
  return {matrix.indices.data() + matrix.starts[i], matrix.indices.data() + matrix.starts[i + 1]};
}

}  // namespace dcsweep
