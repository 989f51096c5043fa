#include "formats/convexity.hpp"

#include <Eigen/Cholesky>
#include <cmath>

#include "base/address_space.hpp"
#include "numeric/blas.hpp"
#include "numeric/eigenvalues.hpp"
#include "numeric/kernels.hpp"
#include "numeric/lanczos.hpp"

namespace dcsweep {

bool is_positive_semidefinite(std::span<const double> matrix, int n, double precision) {
  Eigen::MatrixXd scaled = Eigen::MatrixXd::Map(matrix.data(), n, n);
  require_room_for_blas();
  const double largest = scaled.cwiseAbs().maxCoeff();
  if (largest == 0) return true;
  scaled /= largest;
  // Errors in the entries move an eigenvalue by at most their Frobenius norm.
  scaled.diagonal().array() += precision * scaled.norm();
  const BlasTurn turn;
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(scaled).info() == Eigen::Success;
}

bool is_semidefinite_at_unit_diagonal(std::span<const double> matrix, int n, double precision) {
  Eigen::MatrixXd scaled = Eigen::MatrixXd::Map(matrix.data(), n, n);
  require_room_for_blas();
  for (int i = 0; i < n; ++i) {
    const double diagonal = scaled(i, i);
    if (diagonal > 0) {
      scaled.row(i) /= std::sqrt(diagonal);
      scaled.col(i) /= std::sqrt(diagonal);
    } else if (!scaled.col(i).isZero(0)) {
      return false;
    }
  }
  return scaled.allFinite() &&
         is_positive_semidefinite({scaled.data(), matrix.size()}, n, precision);
}

double least_eigenvalue(std::span<const double> matrix, int n) {
  return eigenvalues(matrix, n).front();
}

double convexifying_shift(std::span<const double> matrix, int n, double precision) {
  if (is_positive_semidefinite(matrix, n, precision)) return 0;
  return shift_above(least_eigenvalue(matrix, n));
}

bool finds_negative_curvature(const CsrMatrix& matrix, double precision) {
  const double largest = largest_magnitude(matrix.values);
  if (largest == 0) return false;
  const double squares = sum_terms(
      matrix.values.size(), [&](std::size_t k) { return std::pow(matrix.values[k] / largest, 2); });
  const Spectrum spectrum = spectrum_of(matrix.rows, [&](ConstSpan x, Span out) {
    for (int i = 0; i < matrix.rows; ++i) {
      out[i] = 0;
      for (int k = matrix.starts[i]; k < matrix.starts[i + 1]; ++k) {
        out[i] += matrix.values[k] * x[matrix.indices[k]];
      }
    }
  });
  return spectrum.least < -precision * largest * std::sqrt(squares);
}

}  // namespace dcsweep
