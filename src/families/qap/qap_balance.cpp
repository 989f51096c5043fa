#include "families/qap/qap_balance.hpp"

#include <cmath>
#include <numeric>

#include "families/qap/qap_terms.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

void remove_means(std::vector<double>& matrix, std::size_t n) {
  for (int side = 0; side < 2; ++side) {
    for (std::size_t i = 0; i < n; ++i) {
      const Span row = mutable_row(matrix, i, n);
      const double mean = std::accumulate(row.begin(), row.end(), 0.0) / static_cast<double>(n);
      for (double& entry : row) entry -= mean;
    }
    matrix = transposed(matrix, n);
  }
}

void symmetrise(std::vector<double>& matrix, std::size_t n) {
  add_scaled(1, transposed(matrix, n), matrix);
  scale(0.5, matrix);
}

}  // namespace

QapData balanced(const QapData& data) {
  const auto n = static_cast<std::size_t>(data.n);
  const bool one_is_symmetric = transposed(data.a, n) == data.a || transposed(data.b, n) == data.b;
  QapData result = data;
  for (std::vector<double>* matrix : {&result.a, &result.b}) {
    remove_means(*matrix, n);
    if (one_is_symmetric) symmetrise(*matrix, n);
  }
  const double norm_a = std::sqrt(dot(result.a, result.a));
  const double norm_b = std::sqrt(dot(result.b, result.b));
  const bool affine = norm_a == 0 || norm_b == 0;
  scale(affine ? 0 : std::sqrt(norm_b / norm_a), result.a);
  scale(affine ? 0 : std::sqrt(norm_a / norm_b), result.b);
  return result;
}

}  // namespace dcsweep
