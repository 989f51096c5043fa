#include "families/qap/swaps/qap_polish.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/exact_sum.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// Keeps the gradient G of the cost at the permutation.
class PairSwaps {
 public:
  PairSwaps(const SwapTables& tables, std::vector<int> permutation)
      : tables_(tables),
        data_(tables.data),
        n_(tables.n),
        noise_(tables.noise),
        p_(std::move(permutation)),
        gradient_(tables.gradient_at(p_)),
        changes_(n_),
        u_(n_),
        v_(n_) {}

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
    if (std::abs(change) >= rounding || !tables_.is_whole) return change < -rounding;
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
    const ConstSpan spread_b = row_of(tables_.spread_b, p_[r], n_);
    for (std::size_t s = 0; s < n_; ++s) {
      changes_[s] =
          (g(r, s) - own) + (g(s, r) - g(s, s)) + tables_.spread_a[r * n_ + s] * spread_b[p_[s]];
    }
    return position_of_least(changes_);
  }

  void swap(std::size_t r, std::size_t s) {
    for (const CrossTerms::Term& term : tables_.terms) {
      for (std::size_t i = 0; i < n_; ++i) {
        u_[i] = term.left[r * n_ + i] - term.left[s * n_ + i];
        v_[i] = term.right[p_[s] * n_ + i] - term.right[p_[r] * n_ + i];
      }
      add_outer_product(1, u_, v_, gradient_);
    }
    std::swap(p_[r], p_[s]);
  }

  const SwapTables& tables_;
  const QapData& data_;
  std::size_t n_;
  double noise_;
  std::vector<int> p_;
  std::vector<double> gradient_;
  std::vector<double> changes_;
  std::vector<double> u_;
  std::vector<double> v_;
};

}  // namespace

std::vector<int> polish(const SwapTables& tables, std::vector<int> permutation,
                        const std::function<bool()>& out_of_time) {
  return PairSwaps(tables, std::move(permutation)).descend(out_of_time);
}

}  // namespace dcsweep
