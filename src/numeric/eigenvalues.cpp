#include "numeric/eigenvalues.hpp"

#include <arpack.h>

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "base/address_space.hpp"
#include "base/hash.hpp"
#include "numeric/blas.hpp"
#include "numeric/kernels.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

/// The vectors that ARPACK keeps between restarts.
constexpr a_int kSubspace = 20;

constexpr std::uint64_t kMostAttempts = 4;

/// ARPACK gets the matrix plus this multiple of the identity, since its tolerance is relative to
/// the eigenvalue, which may be zero.
constexpr double kOffset = 2;

template <class Real>
Eigensystem decompose_in(ConstSpan matrix, Eigen::Index n, int options) {
  using Matrix = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
  const Eigen::SelfAdjointEigenSolver<Matrix> solver(
      Eigen::MatrixXd::Map(matrix.data(), n, n).cast<Real>(), options);
  Eigensystem found;
  found.values.assign(solver.eigenvalues().data(), solver.eigenvalues().data() + n);
  if (options == Eigen::ComputeEigenvectors) {
    found.vectors.assign(solver.eigenvectors().data(), solver.eigenvectors().data() + n * n);
  }
  return found;
}

Eigensystem decompose(ConstSpan matrix, std::size_t n, int options) {
  const auto order = static_cast<Eigen::Index>(n);
  // Eigen hands products of doubles to the BLAS, and multiplies long doubles itself.
  if (!has_room_for_blas()) return decompose_in<long double>(matrix, order, options);
  const BlasTurn turn;
  return decompose_in<double>(matrix, order, options);
}

std::vector<double> uniform_vector(std::size_t n, std::uint64_t seed) {
  Random random(seed, Random::Stream::start, n);
  std::vector<double> v(n);
  for (double& entry : v) entry = static_cast<double>(random() >> 11) * 0x1p-53 - 0.5;
  return v;
}

/// Lanczos's method never finds an eigenvector that is orthogonal to its start. A start that is the
/// same in every call runs into just that: where an eigenvalue is repeated, the method returns the
/// start's share of that eigenspace, Frank-Wolfe steps toward it, and the next gradient's extreme
/// eigenvectors are the rest of the eigenspace. So the start is drawn anew from each matrix.
std::vector<double> start_for(const SymmetricOperator& matrix, std::uint64_t attempt) {
  std::vector<double> image(matrix.order);
  matrix.multiply(uniform_vector(matrix.order, 0), image);
  return uniform_vector(matrix.order, hash_numbers(image).low + attempt);
}

/// Nothing if it has not converged by the time that a full decomposition would take, as when the
/// eigenvalues cluster, or if it keeps breaking down.
std::optional<Eigenpair> largest_by_arpack(const SymmetricOperator& matrix, double tolerance) {
  const auto n = static_cast<a_int>(matrix.order);
  constexpr a_int kWorkSize = kSubspace * (kSubspace + 8);
  std::vector<double> residual = start_for(matrix, 0);
  std::vector<double> basis(matrix.order * kSubspace);
  std::vector<double> vectors(3 * matrix.order);
  std::array<double, kWorkSize> work{};
  std::array<a_int, 14> places{};
  // Exact shifts, the most restarts, and the mode for an ordinary eigenproblem.
  const std::array<a_int, 11> first_settings{1, 0, n / 4, 1, 0, 0, 1};
  std::array<a_int, 11> settings = first_settings;
  a_int request = 0;
  // On entry, 1 says that `residual` holds the start.
  a_int status = 1;

  // ARPACK keeps its state in static variables, which the turn's lock guards too.
  const BlasTurn turn;
  for (std::uint64_t attempt = 0, products = 0;;) {
    dsaupd_c(&request, "I", n, "LA", 1, tolerance, residual.data(), kSubspace, basis.data(), n,
             settings.data(), places.data(), vectors.data(), work.data(), kWorkSize, &status);
    if (std::abs(request) != 1) break;
    // Having run into an invariant subspace, ARPACK asks for the image of a random vector. Its
    // generator lives on from call to call, so the answer would depend on the calls before.
    if (request == -1 && products > 0) {
      if (++attempt == kMostAttempts) return std::nullopt;
      residual = start_for(matrix, attempt);
      settings = first_settings;
      request = 0;
      status = 1;
      products = 0;
      continue;
    }
    ++products;
    const ConstSpan x = ConstSpan(vectors).subspan(places[0] - 1, matrix.order);
    const Span image = Span(vectors).subspan(places[1] - 1, matrix.order);
    matrix.multiply(x, image);
    add_scaled(kOffset, x, image);
  }
  if (status != 0) return std::nullopt;

  Eigenpair found{0, std::vector<double>(matrix.order)};
  std::array<a_int, kSubspace> selection{};
  std::array<double, kSubspace> values{};
  dseupd_c(1, "A", selection.data(), values.data(), found.vector.data(), n, 0, "I", n, "LA", 1,
           tolerance, residual.data(), kSubspace, basis.data(), n, settings.data(), places.data(),
           vectors.data(), work.data(), kWorkSize, &status);
  const double length = std::sqrt(dot(found.vector, found.vector));
  if (status != 0 || !(length > 0.5)) return std::nullopt;
  scale(1 / length, found.vector);

  // ARPACK only estimates the residual, and a breakdown would show in the true one.
  matrix.multiply(found.vector, residual);
  found.value = dot(found.vector, residual);
  add_scaled(-found.value, found.vector, residual);
  if (!(std::sqrt(dot(residual, residual)) < 100 * tolerance)) return std::nullopt;
  return found;
}

}  // namespace

Eigensystem eigensystem(ConstSpan matrix, std::size_t n) {
  return decompose(matrix, n, Eigen::ComputeEigenvectors);
}

std::vector<double> eigenvalues(ConstSpan matrix, std::size_t n) {
  return decompose(matrix, n, Eigen::EigenvaluesOnly).values;
}

Eigenpair largest_eigenpair(const SymmetricOperator& matrix, double tolerance) {
  if (matrix.order > kSmallOrder && has_room_for_blas()) {
    if (std::optional<Eigenpair> found = largest_by_arpack(matrix, tolerance)) return *found;
  }
  const Eigensystem all = eigensystem(matrix.entries(), matrix.order);
  const ConstSpan last = ConstSpan(all.vectors).last(matrix.order);
  return {all.values.back(), {last.begin(), last.end()}};
}

double shift_above(double least_eigenvalue) {
  // The margin moves a round eigenvalue, such as -1, off the edge between two results.
  return rounded_up_to_8_bits(-least_eigenvalue * 1.0001);
}

double rounded_up_to_8_bits(double x) {
  int exponent = 0;
  const double fraction = std::frexp(x, &exponent);
  return std::ldexp(std::ceil(fraction * 256), exponent - 8);
}

}  // namespace dcsweep
