#include "families/qap/qap_hessian.hpp"

#include <algorithm>

#include "families/qap/cross_product.hpp"
#include "families/qap/qap_kernels.hpp"
#include "families/qap/restricted_hessian.hpp"

namespace dcsweep {
namespace {

/// Beside the cross terms, D BB' and D' A'A only gather rows.
class QapHessians final : public Hessians {
 public:
  QapHessians(const CrossTerms& phi, const QapSplit* f, ConstSpan linear, double constant,
              std::size_t most_threads)
      : phi_(phi),
        f_(f),
        linear_(linear),
        constant_(constant),
        n_(phi.slot.size()),
        rows_(n_),
        columns_(n_),
        scratch_(most_threads),
        product_(n_, scratch_.size()),
        restricted_(phi, scratch_.size()) {
    for (Scratch& scratch : scratch_) {
      scratch.strip.resize(n_ * kStripe);
      scratch.summands.reserve(n_ + 4);
    }
  }

  Layout layout() const override { return {n_, scratch_.size()}; }

  void apply_f(const Atom& d, std::span<const Summand> dense, Span out) override {
    rows_.assign(d.index, d.value);
    columns_.assign_transposed(rows_);
    with_product(f_->cross, [&](Scratch& scratch, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        start_row(i, dense, scratch);
        rows_.gather(i, f_->half_bbt.data(), scratch.summands);
        combine(scratch.summands, mutable_row(out, i, n_));
      }
      if (const ConstSpan strip = f_->half_ata[begin / kStripe]; !strip.empty()) {
        multiply_strip(columns_, strip, scratch.strip);
        add_transposed(scratch.strip.data(), kStripe, &out[begin * n_], n_, end - begin, n_);
      }
    });
  }

  void apply_phi(const Atom& d, std::span<const Summand> dense, Span out) override {
    rows_.assign(d.index, d.value);
    with_product(phi_, [&](Scratch& scratch, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        start_row(i, dense, scratch);
        combine(scratch.summands, mutable_row(out, i, n_));
      }
    });
  }

  void apply_phi_on(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) override {
    restricted_.apply(coordinates, d, out);
  }

  Exchange exchange() override {
    return [this](const Atom& sparse_x, ConstSpan gradient, bool /*with_signs*/, Span x) {
      return best_exchange(sparse_x, gradient, x);
    };
  }

  ConstSpan linear_term() const override { return linear_; }
  double constant() const override { return constant_; }

 private:
  /// Exchanging rows r and s adds D = (e_r - e_s) w' with w = x_s - x_r. The slope along D comes
  /// from X G', and the curvature is the sum of (L_rr + L_ss - L_rs - L_sr) w'Rw, from X R X'.
  double best_exchange(const Atom& sparse_x, ConstSpan gradient, Span x) {
    rows_.assign(sparse_x.index, sparse_x.value);
    changes_.assign(n_ * n_, 0.0);
    const Span changes = changes_;
    plain_.resize(n_ * n_);
    const Span pairs = plain_;
    const auto spread = [this](ConstSpan m, std::size_t r, std::size_t s) {
      return m[r * n_ + r] + m[s * n_ + s] - m[r * n_ + s] - m[s * n_ + r];
    };
    const auto for_each_pair = [&](const auto& body) {
      for (std::size_t r = 0; r < n_; ++r) {
        rows_.multiply_row(r, mirrored_.data(), mutable_row(pairs, r, n_), scratch_[0].summands);
        for (std::size_t s = 0; s < r; ++s) changes[r * n_ + s] += body(r, s);
      }
    };
    transpose(gradient);
    for_each_pair([&](std::size_t r, std::size_t s) { return -spread(pairs, r, s); });
    for (const CrossTerms::Term& term : phi_.terms) {
      multiply_and_transpose(term.right);
      for_each_pair([&](std::size_t r, std::size_t s) {
        return spread(term.left, r, s) * spread(pairs, r, s) / 2;
      });
    }
    const std::size_t best = position_of_least(changes);
    if (best > 0)
      std::ranges::swap_ranges(mutable_row(x, best / n_, n_), mutable_row(x, best % n_, n_));
    return changes[best];
  }

  struct alignas(64) Scratch {
    AlignedVector strip;
    std::vector<Summand> summands;
  };

  void start_row(std::size_t i, std::span<const Summand> dense, Scratch& scratch) {
    product_.start_row(i, scratch.summands);
    for (const Summand& whole : dense)
      scratch.summands.push_back({whole.factor, whole.data + i * n_});
  }

  /// Computes the cross terms of rows_, and lets the threads `finish` the stripes.
  template <class Finish>
  void with_product(const CrossTerms& cross, const Finish& finish) {
    product_.multiply(cross, rows_);
    for_shares(scratch_.size(), [&](Share share) {
      share.for_stripes(n_, [&](std::size_t begin, std::size_t end) {
        finish(scratch_[share.part], begin, end);
      });
    });
  }

  void transpose(ConstSpan matrix) {
    mirrored_.assign(n_ * n_, 0.0);
    add_transposed(matrix.data(), n_, mirrored_.data(), n_, n_, n_);
  }

  /// Sets mirrored_ to (D matrix)'.
  void multiply_and_transpose(ConstSpan matrix) {
    plain_.resize(n_ * n_);
    for (std::size_t i = 0; i < n_; ++i) {
      rows_.multiply_row(i, matrix.data(), mutable_row(plain_, i, n_), scratch_[0].summands);
    }
    transpose(plain_);
  }

  const CrossTerms& phi_;
  const QapSplit* f_;
  ConstSpan linear_;
  double constant_;
  std::size_t n_;
  SparseRows rows_;
  SparseRows columns_;
  std::vector<Scratch> scratch_;
  CrossProduct product_;
  RestrictedHessian restricted_;
  AlignedVector plain_;
  AlignedVector mirrored_;
  AlignedVector changes_;
};

}  // namespace

/// Threads must win back the time that it takes to pass their rows of the gradient to the oracle.
/// That grows as n^2, so what counts is the product's work for each entry. They were measured to
/// gain from this much work, and for a sparse A from this size.
std::size_t threads_that_pay(const CrossTerms& cross, bool is_exact) {
  const std::size_t n = cross.slot.size();
  const std::size_t work = cross.first_slot.back() * std::ranges::count(cross.acts, 1) / n;
  return work >= (is_exact ? 400 : 256) || n >= 1000 ? most_threads_for(n) : 1;
}

std::unique_ptr<Hessians> make_qap_hessians(const CrossTerms& phi, const QapSplit* f,
                                            ConstSpan linear, double constant,
                                            std::size_t most_threads) {
  return std::make_unique<QapHessians>(phi, f, linear, constant, most_threads);
}

}  // namespace dcsweep
