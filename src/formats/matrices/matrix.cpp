#include "formats/matrices/matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

CsrMatrix matrix_with_no_rows_yet(int rows, int columns, std::size_t capacity) {
  CsrMatrix matrix;
  matrix.rows = rows;
  matrix.columns = columns;
  matrix.starts.reserve(static_cast<std::size_t>(rows) + 1);
  matrix.indices.reserve(capacity);
  matrix.values.reserve(capacity);
  return matrix;
}

void append_entry(CsrMatrix& matrix, int column, double value) {
  if (value == 0) return;
  if (matrix.values.size() == kMaxStoredEntries) {
    throw InputError(
        fmt::format("a matrix has more than the limit of {} non-zeros", kMaxStoredEntries));
  }
  matrix.indices.push_back(column);
  matrix.values.push_back(value);
}

void end_row(CsrMatrix& matrix) { matrix.starts.push_back(static_cast<int>(matrix.values.size())); }

}  // namespace

CsrMatrix compress(int rows, int columns, std::vector<MatrixEntry> entries) {
  const auto place = [](const MatrixEntry& entry) { return std::pair(entry.row, entry.column); };
  if (!std::ranges::is_sorted(entries, {}, place)) std::ranges::stable_sort(entries, {}, place);
  CsrMatrix matrix = matrix_with_no_rows_yet(rows, columns, entries.size());
  auto next = entries.begin();
  for (int row = 0; row < rows; ++row) {
    while (next != entries.end() && next->row == row) {
      const auto here = place(*next);
      double sum = 0;
      for (; next != entries.end() && place(*next) == here; ++next) sum += next->value;
      append_entry(matrix, here.second, sum);
    }
    end_row(matrix);
  }
  return matrix;
}

CsrMatrix transposed(const CsrMatrix& matrix) {
  CsrMatrix result{matrix.columns, matrix.rows, std::vector<int>(matrix.columns + 1),
                   std::vector<int>(matrix.indices.size()),
                   std::vector<double>(matrix.values.size())};
  for (const int column : matrix.indices) ++result.starts[column + 1];
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  std::vector<int> next = result.starts;
  for (int row = 0; row < matrix.rows; ++row) {
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      const int at = next[matrix.indices[k]]++;
      result.indices[at] = row;
      result.values[at] = matrix.values[k];
    }
  }
  return result;
}

CsrMatrix symmetric_part(const CsrMatrix& matrix) {
  const CsrMatrix mirror = transposed(matrix);
  CsrMatrix result = matrix_with_no_rows_yet(matrix.rows, matrix.columns, matrix.values.size());
  for (int row = 0; row < matrix.rows; ++row) {
    const auto column_at = [row](const CsrMatrix& of, int k) {
      return k < of.starts[row + 1] ? of.indices[k] : of.columns;
    };
    int here = matrix.starts[row];
    int there = mirror.starts[row];
    while (here < matrix.starts[row + 1] || there < mirror.starts[row + 1]) {
      const int column = std::min(column_at(matrix, here), column_at(mirror, there));
      const double x = column_at(matrix, here) == column ? matrix.values[here++] : 0;
      const double y = column_at(mirror, there) == column ? mirror.values[there++] : 0;
      append_entry(result, column, x == y ? x : x / 2 + y / 2);
    }
    end_row(result);
  }
  return result;
}

void append_row(const CsrMatrix& from, int row, double factor, CsrMatrix& to) {
  for (int k = from.starts[row]; k < from.starts[row + 1]; ++k) {
    to.indices.push_back(from.indices[k]);
    to.values.push_back(factor * from.values[k]);
  }
  to.starts.push_back(static_cast<int>(to.values.size()));
  ++to.rows;
}

MatrixData as_matrix(CsrMatrix matrix) {
  return {matrix.rows, matrix.columns, {}, std::move(matrix)};
}

CsrMatrix to_sparse(MatrixData matrix) {
  if (matrix.sparse) return std::move(*matrix.sparse);
  CsrMatrix result = matrix_with_no_rows_yet(matrix.rows, matrix.columns, 0);
  std::size_t next = 0;
  for (int row = 0; row < matrix.rows; ++row) {
    for (int j = 0; j < matrix.columns; ++j) append_entry(result, j, matrix.dense[next++]);
    end_row(result);
  }
  return result;
}

std::vector<double> to_dense(MatrixData matrix) {
  if (!matrix.sparse) return std::move(matrix.dense);
  const CsrMatrix& sparse = *matrix.sparse;
  const auto width = static_cast<std::size_t>(sparse.columns);
  if (sparse.rows * width > kMaxStoredEntries) {
    throw InputError(fmt::format("{} x {} is above the size limit of {} entries for a dense matrix",
                                 sparse.rows, width, kMaxStoredEntries));
  }
  std::vector<double> dense(sparse.rows * width);
  for (int row = 0; row < sparse.rows; ++row) {
    for (int k = sparse.starts[row]; k < sparse.starts[row + 1]; ++k) {
      dense[row * width + sparse.indices[k]] = sparse.values[k];
    }
  }
  return dense;
}

}  // namespace dcsweep
