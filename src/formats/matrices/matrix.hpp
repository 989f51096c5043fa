// Matrices as files hold them: dense, or sparse with memory in proportion to the non-zeros.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace dcsweep {

/// Rows or columns of a sparse matrix, and vertices of a graph.
constexpr int kMaxSparseSize = 20'000'000;
/// Stored entries of any matrix, which makes a dense one at most 32768 x 32768.
constexpr std::size_t kMaxStoredEntries = std::size_t{1} << 30;

/// Compressed rows: row i is entries starts[i] to starts[i + 1] - 1. Its indices ascend, none
/// comes twice, and no value is zero. Eigen::Map<SparseMatrix<double, RowMajor>> can view it.
struct CsrMatrix {
  int rows = 0;
  int columns = 0;
  std::vector<int> starts = {0};
  std::vector<int> indices;
  std::vector<double> values;

  friend bool operator==(const CsrMatrix&, const CsrMatrix&) = default;
};

struct MatrixData {
  int rows = 0;
  int columns = 0;
  /// Row by row; empty if the matrix is sparse.
  std::vector<double> dense;
  std::optional<CsrMatrix> sparse;
};

/// Counts from 0.
struct MatrixEntry {
  int row = 0;
  int column = 0;
  double value = 0;
};

/// Entries at one place are summed, in the order given. All must lie within the shape.
CsrMatrix compress(int rows, int columns, std::vector<MatrixEntry> entries);
CsrMatrix transposed(const CsrMatrix& matrix);
/// (M + M') / 2 of a square matrix, exactly symmetric.
CsrMatrix symmetric_part(const CsrMatrix& matrix);
/// Adds a row of `from`, times a factor that is not zero, below the rows of `to`.
void append_row(const CsrMatrix& from, int row, double factor, CsrMatrix& to);

MatrixData as_matrix(CsrMatrix matrix);
CsrMatrix to_sparse(MatrixData matrix);
/// Row by row. Throws InputError beyond kMaxStoredEntries.
std::vector<double> to_dense(MatrixData matrix);

}  // namespace dcsweep
