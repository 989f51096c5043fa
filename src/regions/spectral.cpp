#include "regions/spectral.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

#include "base/address_space.hpp"
#include "numeric/blas.hpp"
#include "numeric/eigenvalues.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Of an oracle's eigenvector, for a matrix of norm one.
constexpr double kResidual = 1e-12;

ConstSpan span_of(const MatrixXd& a) { return {a.data(), static_cast<std::size_t>(a.size())}; }

std::vector<double> entries_of(const MatrixXd& a) { return {a.data(), a.data() + a.size()}; }

/// Scales to a Frobenius norm of one, and gives the norm that it had; 0 if that cannot be done.
double normalise(MatrixXd& matrix) {
  const double largest = matrix.cwiseAbs().maxCoeff();
  if (largest == 0 || !matrix.allFinite()) return 0;
  matrix /= largest;
  const double norm = matrix.norm();
  matrix /= norm;
  return largest * norm;
}

/// Eigen stores by columns, so this is the transpose.
MatrixXd transpose_of(ConstSpan matrix, std::size_t rows) {
  return MatrixXd::Map(matrix.data(), static_cast<Index>(matrix.size() / rows),
                       static_cast<Index>(rows));
}

MatrixXd symmetrised(const MatrixXd& matrix) { return matrix / 2 + matrix.transpose() / 2; }

bool is_wide(ConstSpan matrix, std::size_t rows) { return rows * rows <= matrix.size(); }

/// The matrix or its transpose, whichever has no more columns than rows.
MatrixXd upright(ConstSpan matrix, std::size_t rows) {
  MatrixXd result = transpose_of(matrix, rows);
  if (!is_wide(matrix, rows)) result.transposeInPlace();
  return result;
}

MatrixXd product_of(const MatrixXd& a, const MatrixXd& b) {
  if (!has_room_for_blas()) return a.lazyProduct(b);
  const BlasTurn turn;
  return a * b;
}

MatrixXd gram_of(const MatrixXd& a) { return product_of(a.transpose(), a); }

/// out = a' x
void multiply_columns(const MatrixXd& a, ConstSpan x, Span out) {
  for (std::size_t j = 0; j < out.size(); ++j) out[j] = dot(row_of(span_of(a), j, x.size()), x);
}

/// out = a x
void combine_columns(const MatrixXd& a, ConstSpan x, Span out) {
  std::vector<Summand> columns(x.size());
  for (std::size_t j = 0; j < x.size(); ++j) columns[j] = {x[j], a.data() + j * out.size()};
  combine(columns, out);
}

/// Turns a matrix of norm one into U S, and gives V. The Gram matrix resolves only the larger
/// singular values, so the columns of the smaller ones go through it again.
MatrixXd orthogonalise_columns(MatrixXd& a) {
  MatrixXd v = MatrixXd::Identity(a.cols(), a.cols());
  for (Index open = a.cols(); open > 1 && a.leftCols(open).norm() > 1e-15;) {
    const Eigensystem gram = eigensystem(span_of(gram_of(a.leftCols(open))), open);
    const MatrixXd rotation = MatrixXd::Map(gram.vectors.data(), open, open);
    a.leftCols(open) = product_of(a.leftCols(open), rotation);
    v.leftCols(open) = product_of(v.leftCols(open), rotation);
    open = std::ranges::count_if(gram.values,
                                 [&](double value) { return value < 1e-6 * gram.values.back(); });
  }
  return v;
}

}  // namespace

std::vector<double> least_eigenvector(ConstSpan matrix, std::size_t n) {
  MatrixXd a = -symmetrised(transpose_of(matrix, n));
  if (normalise(a) == 0) return entries_of(VectorXd::Unit(a.rows(), 0));
  const SymmetricOperator negated{n, [&](ConstSpan x, Span out) { multiply_columns(a, x, out); },
                                  [&] { return entries_of(a); }};
  return largest_eigenpair(negated, kResidual).vector;
}

double least_eigenvalue(ConstSpan matrix, std::size_t n) {
  return eigenvalues(span_of(symmetrised(transpose_of(matrix, n))), n).front();
}

void map_eigenvalues(Span matrix, std::size_t n, const SpectrumMap& map) {
  Eigensystem whole = eigensystem(span_of(symmetrised(transpose_of(matrix, n))), n);
  map(whole.values);
  const MatrixXd v = transpose_of(whole.vectors, n);
  MatrixXd::Map(matrix.data(), v.rows(), v.cols()) = symmetrised(
      product_of(v * VectorXd::Map(whole.values.data(), v.cols()).asDiagonal(), v.transpose()));
}

SingularPair leading_singular_pair(ConstSpan matrix, std::size_t rows) {
  MatrixXd a = upright(matrix, rows);
  if (normalise(a) == 0) return {};
  SingularPair pair{std::vector<double>(a.rows()), {}};
  const SymmetricOperator gram{static_cast<std::size_t>(a.cols()),
                               [&](ConstSpan x, Span out) {
                                 combine_columns(a, x, pair.left);
                                 multiply_columns(a, pair.left, out);
                               },
                               [&] { return entries_of(gram_of(a)); }};
  pair.right = largest_eigenpair(gram, kResidual).vector;
  combine_columns(a, pair.right, pair.left);
  scale(1 / std::sqrt(dot(pair.left, pair.left)), pair.left);
  if (is_wide(matrix, rows)) pair.left.swap(pair.right);
  return pair;
}

double spectral_norm(ConstSpan matrix, std::size_t rows) {
  MatrixXd a = upright(matrix, rows);
  const double norm = normalise(a);
  return norm * std::sqrt(eigenvalues(span_of(gram_of(a)), a.cols()).back());
}

double nuclear_norm(ConstSpan matrix, std::size_t rows) {
  MatrixXd a = upright(matrix, rows);
  const double norm = normalise(a);
  if (norm == 0) return a.sum();
  orthogonalise_columns(a);
  return norm * a.colwise().norm().sum();
}

void map_singular_values(Span matrix, std::size_t rows, const SpectrumMap& map) {
  MatrixXd a = upright(matrix, rows);
  const double norm = normalise(a);
  if (norm == 0) return;
  const MatrixXd v = orthogonalise_columns(a);
  VectorXd values = norm * a.colwise().norm().transpose();
  map({values.data(), static_cast<std::size_t>(values.size())});
  for (Index j = 0; j < a.cols(); ++j) a.col(j) = values[j] * a.col(j).normalized();
  a = product_of(a, v.transpose());
  if (!is_wide(matrix, rows)) a.transposeInPlace();
  MatrixXd::Map(matrix.data(), a.rows(), a.cols()) = a;
}

}  // namespace dcsweep
