#include "families/qap/swaps/tabu_search.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "families/qap/swaps/qap_polish.hpp"
#include "families/qap/swaps/tabu_kernels.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

/// Moves are counted in floats.
constexpr std::size_t kMostMoves = 1 << 22;

/// Keeps the gradient and every swap's change. A move updates the changes by rank one, but for the
/// two rows that it swapped, which come from the gradient.
template <class Real>
class TabuSearch {
 public:
  TabuSearch(const SwapTables& tables, std::vector<int> permutation)
      : tables_(tables),
        n_(tables.n),
        stride_((n_ + kBand - 1) / kBand * kBand),
        p_(std::move(permutation)),
        gradient_(n_ * stride_),
        changes_(place_of_pair(0, stride_), std::numeric_limits<Real>::infinity()),
        barred_until_(changes_.size()),
        left_at_(n_ * n_),
        vectors_(6 * stride_),
        own_(n_) {
    const std::vector<double> gradient = tables.gradient_at(p_);
    for (std::size_t i = 0; i < n_; ++i) {
      std::ranges::copy(row_of(gradient, i, n_), &gradient_[i * stride_]);
      own_[i] = gradient_[i * stride_ + p_[i]];
    }
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = i + 1; j < n_; ++j) changes_[place_of_pair(i, j)] = change_of(i, j);
    }
  }

  std::vector<int> run(std::size_t patience, Random& random,
                       const std::function<bool()>& out_of_time) {
    std::vector<int> best = p_;
    double above_best = 0;
    const std::size_t moves_a_look = 1 + 100'000 / (n_ * n_);
    PairPass<Real> pass{n_,
                        tables_.terms.size(),
                        {u(0), u(1)},
                        {v(0), v(1)},
                        changes_.data(),
                        barred_until_.data(),
                        0,
                        0};
    for (std::size_t move = 1, last = patience; move <= std::min(last, kMostMoves); ++move) {
      if (move % moves_a_look == 0 && out_of_time()) break;
      pass.now = static_cast<Real>(move);
      pass.aspiration = static_cast<Real>(-above_best - tables_.noise);
      const std::ptrdiff_t place = update_and_choose(pass);
      if (place < 0) break;
      above_best += changes_[place];
      const auto [r, s] = pair_at(place);
      for (const std::size_t i : {r, s}) left_at_[i * n_ + p_[i]] = pass.now + tenure(random);
      swap(r, s);
      if (!(above_best < -tables_.noise)) continue;
      best = p_;
      above_best = 0;
      last = move + patience;
    }
    return best;
  }

 private:
  /// For each term: what G gains by rows, and by columns, and the latter in the order of p.
  Real* u(std::size_t term) { return &vectors_[3 * term * stride_]; }
  Real* w(std::size_t term) { return u(term) + stride_; }
  Real* v(std::size_t term) { return w(term) + stride_; }

  static std::pair<std::size_t, std::size_t> pair_at(std::size_t place) {
    std::size_t j = 0;
    while (place_of_pair(0, j + kBand) <= place) j += kBand;
    return {(place - place_of_pair(0, j)) / kBand, j + place % kBand};
  }

  /// Mostly short and now and then long, which breaks cycles of any length.
  Real tenure(Random& random) const {
    const double share = static_cast<double>(random() >> 11) * 0x1p-53;
    return static_cast<Real>(
        2 + static_cast<int>(1.5 * share * share * share * static_cast<double>(n_)));
  }

  Real change_of(std::size_t r, std::size_t s) const {
    const double curvature = tables_.spread_a[r * n_ + s] * tables_.spread_b[p_[r] * n_ + p_[s]];
    return (gradient_[r * stride_ + p_[s]] - own_[r]) + (gradient_[s * stride_ + p_[r]] - own_[s]) +
           static_cast<Real>(curvature);
  }

  void swap(std::size_t r, std::size_t s) {
    const std::size_t terms = tables_.terms.size();
    std::swap(p_[r], p_[s]);
    for (std::size_t t = 0; t < terms; ++t) {
      const CrossTerms::Term& term = tables_.terms[t];
      subtract_rows(term.left.data(), r, s, u(t));
      subtract_rows(term.right.data(), p_[r], p_[s], w(t));
      add_rank_one(u(t), w(t), n_, stride_, gradient_.data());
      for (std::size_t k = 0; k < n_; ++k) v(t)[k] = w(t)[p_[k]];
    }
    for (std::size_t k = 0; k < n_; ++k) own_[k] = gradient_[k * stride_ + p_[k]];
    for (const std::size_t i : {r, s}) terms == 1 ? renew_pairs<1>(i) : renew_pairs<2>(i);
  }

  void subtract_rows(const double* matrix, std::size_t r, std::size_t s, Real* out) const {
    for (std::size_t k = 0; k < n_; ++k) {
      out[k] = static_cast<Real>(matrix[r * n_ + k] - matrix[s * n_ + k]);
    }
  }

  /// It adds what the next pass will take off.
  template <std::size_t kTerms>
  void renew_pairs(std::size_t i) {
    const auto renew = [&](std::size_t k, std::size_t place) {
      Real change = change_of(i, k);
      for (std::size_t t = 0; t < kTerms; ++t) change += (u(t)[i] - u(t)[k]) * (v(t)[i] - v(t)[k]);
      changes_[place] = change;
      barred_until_[place] = std::min(left_at_[i * n_ + p_[k]], left_at_[k * n_ + p_[i]]);
    };
    for (std::size_t k = 0; k < i; ++k) renew(k, place_of_pair(k, i));
    for (std::size_t k = i + 1; k < n_; ++k) renew(k, place_of_pair(i, k));
  }

  const SwapTables& tables_;
  std::size_t n_;
  std::size_t stride_;
  std::vector<int> p_;
  AlignedArray<Real> gradient_;
  AlignedArray<Real> changes_;
  AlignedArray<Real> barred_until_;
  /// For each entry and place, the last move in which it may not go back there.
  std::vector<Real> left_at_;
  AlignedArray<Real> vectors_;
  /// Each row's entry of the gradient at p.
  std::vector<Real> own_;
};

}  // namespace

std::vector<int> tabu_search(const SwapTables& tables, std::vector<int> permutation,
                             std::size_t patience, Random& random,
                             const std::function<bool()>& out_of_time) {
  if (tables.is_whole && tables.largest_change < 0x1p24) {
    return TabuSearch<float>(tables, std::move(permutation)).run(patience, random, out_of_time);
  }
  permutation =
      TabuSearch<double>(tables, std::move(permutation)).run(patience, random, out_of_time);
  if (tables.noise == 0 || out_of_time()) return permutation;
  return polish(tables, std::move(permutation), out_of_time);
}

}  // namespace dcsweep
