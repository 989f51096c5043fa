#include "problems/qap_polish.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/kernels.hpp"
#include "problems/blas.hpp"
#include "problems/qap_terms.hpp"

namespace dcsweep {
namespace {

/// m_rr + m_ss - m_rs - m_sr for each r and s.
std::vector<double> spreads(ConstSpan m, std::size_t n) {
  std::vector<double> result = transposed(m, n);
  for (std::size_t r = 0; r < n; ++r) {
    for (std::size_t s = 0; s < n; ++s) {
      result[r * n + s] = m[r * n + r] + m[s * n + s] - m[r * n + s] - result[r * n + s];
    }
  }
  return result;
}

/// Keeps the gradient G of <AX, XB> at the permutation. Swapping entries r and s changes the cost
/// by G's slope plus spread(A)_rs spread(B)_p(r)p(s), and changes G by rank one for each term.
class PairSwaps {
 public:
  PairSwaps(const QapData& data, std::vector<int> permutation)
      : n_(data.n),
        p_(std::move(permutation)),
        cross_(data, 1),
        spread_a_(spreads(data.a, n_)),
        spread_b_(spreads(data.b, n_)),
        gradient_(n_ * n_),
        changes_(n_),
        u_(n_),
        v_(n_) {
    std::vector<double> gathered(n_ * n_);
    for (const CrossTerms::Term& term : cross_.terms) {
      for (std::size_t i = 0; i < n_; ++i) {
        std::ranges::copy(row_of(term.right, p_[i], n_), &gathered[i * n_]);
      }
      multiply_transposed({transposed(term.left, n_).data(), n_, n_, n_},
                          {gathered.data(), n_, n_, n_}, gradient_.data(), true);
    }
    // With real entries G drifts, and swaps that only seem to gain could go round in a circle.
    const auto [least, most] = std::ranges::minmax(gradient_);
    noise_ = 1e-12 *
             std::max({most, -least,
                       std::sqrt(dot(data.a, data.a)) * std::sqrt(dot(data.b, data.b)) / data.n});
  }

  std::vector<int> descend() {
    std::size_t unchanged = 0;
    for (std::size_t r = 0; unchanged < n_; r = (r + 1) % n_) {
      const std::size_t s = best_partner(r);
      ++unchanged;
      if (changes_[s] < -noise_) {
        swap(r, s);
        unchanged = 0;
      }
    }
    return std::move(p_);
  }

 private:
  std::size_t best_partner(std::size_t r) {
    const auto g = [&](std::size_t i, std::size_t j) { return gradient_[i * n_ + p_[j]]; };
    const double own = g(r, r);
    const ConstSpan spread_b = row_of(spread_b_, p_[r], n_);
    for (std::size_t s = 0; s < n_; ++s) {
      changes_[s] = (g(r, s) - own) + (g(s, r) - g(s, s)) + spread_a_[r * n_ + s] * spread_b[p_[s]];
    }
    return position_of_least(changes_);
  }

  void swap(std::size_t r, std::size_t s) {
    for (const CrossTerms::Term& term : cross_.terms) {
      for (std::size_t i = 0; i < n_; ++i) {
        u_[i] = term.left[i * n_ + r] - term.left[i * n_ + s];
        v_[i] = term.right[p_[s] * n_ + i] - term.right[p_[r] * n_ + i];
      }
      add_outer_product(1, u_, v_, gradient_);
    }
    std::swap(p_[r], p_[s]);
  }

  std::size_t n_;
  std::vector<int> p_;
  CrossTerms cross_;
  std::vector<double> spread_a_;
  std::vector<double> spread_b_;
  std::vector<double> gradient_;
  std::vector<double> changes_;
  std::vector<double> u_;
  std::vector<double> v_;
  double noise_ = 0;
};

}  // namespace

std::vector<int> polish(const QapData& data, std::vector<int> permutation) {
  return PairSwaps(data, std::move(permutation)).descend();
}

}  // namespace dcsweep
