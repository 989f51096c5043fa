#include "families/qap/swaps/swap_tables.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/blas.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

std::vector<double> spreads(ConstSpan m, std::size_t n) {
  std::vector<double> result = transposed(m, n);
  for (std::size_t r = 0; r < n; ++r) {
    for (std::size_t s = 0; s < n; ++s) {
      result[r * n + s] = m[r * n + r] + m[s * n + s] - m[r * n + s] - result[r * n + s];
    }
  }
  return result;
}

}  // namespace

SwapTables::SwapTables(const QapData& given)
    : data(given),
      n(data.n),
      terms(terms_of(data, 1)),
      spread_a(spreads(data.a, n)),
      spread_b(spreads(data.b, n)),
      is_whole(dcsweep::is_whole(data.a) && dcsweep::is_whole(data.b) &&
               dcsweep::is_whole(data.linear)),
      largest_change(4 * largest_magnitude(data.linear)) {
  for (CrossTerms::Term& term : terms) {
    // Four entries of G, a curvature, and an update that is as large.
    largest_change += 4 * product_bound(term, n) +
                      32 * largest_magnitude(term.left) * largest_magnitude(term.right);
    term.left = transposed(term.left, n);
  }
  // Below 2^53, sums of whole numbers are exact.
  const double size = 2 * std::sqrt(dot(data.a, data.a)) * std::sqrt(dot(data.b, data.b)) +
                      std::sqrt(dot(data.linear, data.linear));
  noise = is_whole && 16 * size < 0x1p53 ? 0 : 1e-13 * size;
}

std::vector<double> SwapTables::gradient_at(std::span<const int> p) const {
  std::vector<double> gradient(n * n);
  std::vector<double> gathered(n * n);
  for (const CrossTerms::Term& term : terms) {
    for (std::size_t i = 0; i < n; ++i) {
      std::ranges::copy(row_of(term.right, p[i], n), &gathered[i * n]);
    }
    multiply_transposed({term.left.data(), n, n, n}, {gathered.data(), n, n, n}, gradient.data(),
                        true);
  }
  if (!data.linear.empty()) add_scaled(1, data.linear, gradient);
  return gradient;
}

}  // namespace dcsweep
