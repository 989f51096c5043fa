#include "regions/spectral.hpp"

#include <Eigen/Eigenvalues>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <string>

#ifdef DCSWEEP_HAVE_SPECTRA
#include <Spectra/SymEigsSolver.h>
#endif

#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using Decomposition = Eigen::SelfAdjointEigenSolver<MatrixXd>;

/// Up to this order a full decomposition is quicker than Lanczos's method.
constexpr Index kSmallOrder = 32;

/// A symmetric matrix with eigenvalues in [-1, 1]. Spectra gets it plus 2 I, since its tolerance is
/// relative to the eigenvalue, and its start lies in the matrix's range.
struct ShiftedProduct {
  using Scalar = double;

  Index rows() const { return order; }
  void perform_op(const double* in, double* out) const {
    const VectorXd x = VectorXd::Map(in, order);
    VectorXd::Map(out, order) = multiply(x) + 2 * x;
  }

  Index order;
  std::function<VectorXd(const VectorXd&)> multiply;
};

#ifdef DCSWEEP_HAVE_SPECTRA
constexpr bool kHasSpectra = true;

/// Nothing if it has not converged by the time that a full decomposition would take, as when the
/// eigenvalues cluster, or if its residual shows a breakdown.
std::optional<VectorXd> top_by_lanczos(ShiftedProduct& product) {
  constexpr Index kSubspace = 20;
  Spectra::SymEigsSolver<ShiftedProduct> solver(product, 1, kSubspace);
  try {
    solver.init();
    if (solver.compute(Spectra::SortRule::LargestAlge, product.order / 4, 1e-12) < 1) return {};
  } catch (const std::runtime_error&) {
    return {};
  }
  const VectorXd v = solver.eigenvectors().col(0).normalized();
  const double residual = (product.multiply(v) - (solver.eigenvalues()[0] - 2) * v).norm();
  return residual < 1e-10 && v.norm() > 0.5 ? std::optional(v) : std::nullopt;
}
#else
constexpr bool kHasSpectra = false;

std::optional<VectorXd> top_by_lanczos(ShiftedProduct& /*product*/) { return {}; }
#endif

VectorXd top_eigenvector(ShiftedProduct product, const std::function<MatrixXd()>& whole) {
  if (product.order > kSmallOrder) {
    if (std::optional<VectorXd> v = top_by_lanczos(product)) return *v;
  }
  return Decomposition(whole()).eigenvectors().col(product.order - 1);
}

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

MatrixXd product_of(const MatrixXd& a, const MatrixXd& b) { return a * b; }
MatrixXd gram_of(const MatrixXd& a) { return product_of(a.transpose(), a); }

/// Turns a matrix of norm one into U S, and gives V. The Gram matrix resolves only the larger
/// singular values, so the columns of the smaller ones go through it again.
MatrixXd orthogonalise_columns(MatrixXd& a) {
  MatrixXd v = MatrixXd::Identity(a.cols(), a.cols());
  for (Index open = a.cols(); open > 1 && a.leftCols(open).norm() > 1e-15;) {
    const Decomposition gram(gram_of(a.leftCols(open)));
    a.leftCols(open) = product_of(a.leftCols(open), gram.eigenvectors());
    v.leftCols(open) = product_of(v.leftCols(open), gram.eigenvectors());
    open = (gram.eigenvalues().array() < 1e-6 * gram.eigenvalues()[open - 1]).count();
  }
  return v;
}

std::vector<double> entries_of(const VectorXd& v) { return {v.data(), v.data() + v.size()}; }

}  // namespace

void require_spectra(std::string_view region) {
  if (kHasSpectra) return;
  throw InputError(std::string(region) +
                   " needs Spectra, which this build lacks; install it (Debian: libspectra-dev) "
                   "and build again");
}

std::vector<double> least_eigenvector(ConstSpan matrix, std::size_t n) {
  MatrixXd a = -symmetrised(transpose_of(matrix, n));
  if (normalise(a) == 0) return entries_of(VectorXd::Unit(a.rows(), 0));
  return entries_of(top_eigenvector(
      {a.rows(), [&](const VectorXd& x) -> VectorXd { return a * x; }}, [&] { return a; }));
}

double least_eigenvalue(ConstSpan matrix, std::size_t n) {
  return Decomposition(symmetrised(transpose_of(matrix, n)), Eigen::EigenvaluesOnly)
      .eigenvalues()[0];
}

void map_eigenvalues(Span matrix, std::size_t n, const SpectrumMap& map) {
  const Decomposition whole(symmetrised(transpose_of(matrix, n)));
  VectorXd values = whole.eigenvalues();
  map({values.data(), n});
  const MatrixXd& v = whole.eigenvectors();
  MatrixXd::Map(matrix.data(), v.rows(), v.cols()) =
      symmetrised(product_of(v * values.asDiagonal(), v.transpose()));
}

SingularPair leading_singular_pair(ConstSpan matrix, std::size_t rows) {
  MatrixXd a = upright(matrix, rows);
  if (normalise(a) == 0) return {};
  const VectorXd v = top_eigenvector(
      {a.cols(), [&](const VectorXd& x) -> VectorXd { return a.transpose() * VectorXd(a * x); }},
      [&] { return gram_of(a); });
  SingularPair pair{entries_of(VectorXd(a * v).normalized()), entries_of(v)};
  if (is_wide(matrix, rows)) pair.left.swap(pair.right);
  return pair;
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
