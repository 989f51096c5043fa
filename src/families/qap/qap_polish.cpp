#include "families/qap/qap_polish.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/qap/qap_terms.hpp"
#include "numeric/blas.hpp"
#include "numeric/exact_sum.hpp"
#include "numeric/kernels.hpp"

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

/// Keeps the gradient G of the cost at the permutation. Swapping entries r and s changes the cost
/// by G's slope plus spread(A)_rs spread(B)_p(r)p(s), and changes G by rank one for each term.
class PairSwaps {
 public:
  PairSwaps(const QapData& data, std::vector<int> permutation)
      : data_(data),
        n_(data.n),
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
    if (!data.linear.empty()) add_scaled(1, data.linear, gradient_);
    // This bounds every entry of G. Below 2^53, sums of whole numbers are exact.
    const double size = 2 * std::sqrt(dot(data.a, data.a)) * std::sqrt(dot(data.b, data.b)) +
                        std::sqrt(dot(data.linear, data.linear));
    whole_ = is_whole(data.a) && is_whole(data.b) && is_whole(data.linear);
    noise_ = whole_ && 16 * size < 0x1p53 ? 0 : 1e-13 * size;
  }

  std::vector<int> descend(const std::function<bool()>& out_of_time) {
    std::size_t unchanged = 0;
    for (std::size_t r = 0; unchanged < n_; r = (r + 1) % n_) {
      const std::size_t s = best_partner(r);
      ++unchanged;
      if (changes_[s] < -noise_) {
        swap(r, s);
        if (out_of_time()) break;
        unchanged = 0;
      }
    }
    while (noise_ > 0 && !out_of_time() && sweep_carefully()) continue;
    return std::move(p_);
  }

 private:
  /// G drifts, and huge entries drown small gains in it. So each swap that it cannot rule out is
  /// worked out from the data.
  bool sweep_carefully() {
    bool swapped = false;
    for (std::size_t r = 0; r < n_; ++r) {
      best_partner(r);
      for (std::size_t s = r + 1; s < n_; ++s) {
        if (changes_[s] >= noise_ || !gains(r, s)) continue;
        swap(r, s);
        swapped = true;
        best_partner(r);
      }
    }
    return swapped;
  }

  /// Calls term(a, b_after, b_before) for each entry of A whose partner the swap changes, and
  /// term(1, c_after, c_before) for the linear costs.
  template <class Term>
  void for_each_term(std::size_t r, std::size_t s, const Term& term) const {
    const auto after = [&](std::size_t i) { return p_[i == r ? s : i == s ? r : i]; };
    const auto entry = [&](std::size_t i, std::size_t j) {
      term(data_.a[i * n_ + j], data_.b[after(i) * n_ + after(j)], data_.b[p_[i] * n_ + p_[j]]);
    };
    for (std::size_t k = 0; k < n_; ++k) {
      for (const std::size_t i : {r, s}) {
        entry(i, k);
        if (k != r && k != s) entry(k, i);
      }
    }
    if (data_.linear.empty()) return;
    for (const std::size_t i : {r, s}) {
      term(1, data_.linear[i * n_ + after(i)], data_.linear[i * n_ + p_[i]]);
    }
  }

  /// With real entries, a gain within the rounding of its own terms does not count.
  bool gains(std::size_t r, std::size_t s) const {
    double change = 0;
    double rounding = 0;
    for_each_term(r, s, [&](double a, double after, double before) {
      change += a * (after - before);
      rounding += 1e-12 * std::abs(a * (after - before));
    });
    if (std::abs(change) >= rounding || !whole_) return change < -rounding;
    ExactSum exact;
    for_each_term(r, s, [&](double a, double after, double before) {
      exact.add_product(a, after);
      exact.add_product(-a, before);
    });
    return exact.value() < 0;
  }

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

  const QapData& data_;
  std::size_t n_;
  std::vector<int> p_;
  CrossTerms cross_;
  std::vector<double> spread_a_;
  std::vector<double> spread_b_;
  std::vector<double> gradient_;
  std::vector<double> changes_;
  std::vector<double> u_;
  std::vector<double> v_;
  bool whole_ = false;
  /// A bound on the error in changes_.
  double noise_ = 0;
};

}  // namespace

std::vector<int> polish(const QapData& data, std::vector<int> permutation,
                        const std::function<bool()>& out_of_time) {
  return PairSwaps(data, std::move(permutation)).descend(out_of_time);
}

}  // namespace dcsweep
