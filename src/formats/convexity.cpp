#include "formats/convexity.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <Eigen/SparseCore>
#include <cmath>

#include "base/address_space.hpp"

namespace dcsweep {

using MatrixView = Eigen::Map<const Eigen::MatrixXd>;

bool is_positive_semidefinite(std::span<const double> matrix, int n, double precision) {
  Eigen::MatrixXd scaled = MatrixView(matrix.data(), n, n);
  require_room_for_blas();
  const double largest = scaled.cwiseAbs().maxCoeff();
  if (largest == 0) return true;
  scaled /= largest;
  // Errors in the entries move an eigenvalue by at most their Frobenius norm.
  scaled.diagonal().array() += precision * scaled.norm();
  return Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(scaled).info() == Eigen::Success;
}

bool is_semidefinite_at_unit_diagonal(std::span<const double> matrix, int n, double precision) {
  Eigen::MatrixXd scaled = MatrixView(matrix.data(), n, n);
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
  require_room_for_blas();
  const MatrixView view(matrix.data(), n, n);
  return Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd>(view, Eigen::EigenvaluesOnly)
      .eigenvalues()[0];
}

double convexifying_shift(std::span<const double> matrix, int n, double precision) {
  if (is_positive_semidefinite(matrix, n, precision)) return 0;
  // The margin moves a round eigenvalue, such as -1, off the edge between two results.
  int exponent = 0;
  const double fraction = std::frexp(-least_eigenvalue(matrix, n) * 1.0001, &exponent);
  return std::ldexp(std::ceil(fraction * 256), exponent - 8);
}

bool finds_negative_curvature(const CsrMatrix& matrix, double precision) {
  constexpr int kSteps = 200;
  if (matrix.values.empty()) return false;
  const Eigen::Map<const Eigen::SparseMatrix<double, Eigen::RowMajor>> view(
      matrix.rows, matrix.columns, std::ssize(matrix.values), matrix.starts.data(),
      matrix.indices.data(), matrix.values.data());
  const double largest = view.coeffs().abs().maxCoeff();
  const double margin = precision * (view.coeffs() / largest).matrix().norm();
  // Any start will do that shares no pattern with the matrix.
  Eigen::VectorXd residual =
      Eigen::ArrayXd::LinSpaced(matrix.rows, 1, matrix.rows).square().sin().matrix();
  Eigen::VectorXd direction = residual;
  Eigen::VectorXd image(matrix.rows);
  double size = residual.squaredNorm();
  for (int step = 0; step < kSteps && size > 1e-30; ++step) {
    image.noalias() = view * direction;
    image = image / largest + margin * direction;
    const double curvature = direction.dot(image);
    if (curvature <= 0) return curvature < 0;
    residual -= size / curvature * image;
    const double next_size = residual.squaredNorm();
    direction = residual + next_size / size * direction;
    size = next_size;
  }
  return false;
}

}  // namespace dcsweep
