#include "problems/qap_hessian.hpp"

#include <algorithm>

#include "numeric/parallel.hpp"
#include "problems/blas.hpp"
#include "problems/sparse_rows.hpp"

namespace dcsweep {
namespace {

/// For a sparse D, the products D R, D BB' and D' A'A only gather rows. What is left is one dense
/// product L (D R), over the rows in which D is not zero.
class QapHessians final : public Hessians {
 public:
  QapHessians(const CrossTerms& phi, const QapSplit& f)
      : phi_(phi),
        f_(f),
        n_(phi.slot.size()),
        blocks_(block_count(n_, 64)),
        rows_(n_),
        columns_(n_),
        left_(std::max(phi.terms.size(), f.cross.terms.size()) * n_ * n_),
        right_(left_.size()),
        product_(n_ * n_),
        mirrored_(n_ * n_),
        summands_(blocks_) {
    inner_.reserve(2 * n_);
    for (auto& summands : summands_) summands.reserve(n_ + 4);
  }

  void apply_f(const Atom& d, std::span<const Summand> dense, Span out) override {
    rows_.assign(d.index, d.value);
    columns_.assign_transposed(rows_);
    multiply(f_.cross, true);
    for_blocks(n_, blocks_, [&](std::size_t block, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        std::vector<Summand>& summands = start_row(f_.cross, i, block);
        for (const Summand& whole : dense) summands.push_back({whole.factor, whole.data + i * n_});
        rows_.gather(i, f_.half_bbt, summands);
        combine(summands, mutable_row(out, i, n_));
        if ((i - begin) % 8 == 7 || i + 1 == end) {
          const std::size_t strip = i - (i - begin) % 8;
          add_transposed(&mirrored_[strip], n_, &out[strip * n_], n_, i + 1 - strip, n_);
        }
      }
    });
  }

  void apply_phi(const Atom& d, Span out) override {
    rows_.assign(d.index, d.value);
    multiply(phi_, false);
    for_blocks(n_, blocks_, [&](std::size_t block, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        combine(start_row(phi_, i, block), mutable_row(out, i, n_));
      }
    });
  }

  /// With m entries this takes 2mn products: it forms D R, and then only m entries of L (D R).
  void apply_phi_on(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) override {
    rows_.assign(coordinates, d);
    std::ranges::fill(out, 0.0);
    for (const CrossTerms::Term& term : phi_.terms) {
      multiply_and_transpose(term.right, product_);
      double* next = out.data();
      for (std::size_t i = 0; i < n_; ++i) {
        for (const SparseRows::Entry& entry : rows_.row(i)) {
          *next++ += dot(row_of(term.left, i, n_), row_of(product_, entry.column, n_));
        }
      }
    }
  }

  /// Exchanging rows r and s adds D = (e_r - e_s) w' with w = x_s - x_r. The slope along D comes
  /// from X G', and the curvature is the sum of (L_rr + L_ss - L_rs - L_sr) w'Rw, from X R X'.
  double best_exchange(const Atom& sparse_x, ConstSpan gradient, bool /*with_signs*/,
                       Span x) override {
    rows_.assign(sparse_x.index, sparse_x.value);
    const Span changes = mirrored_;
    const Span pairs(left_.data(), n_ * n_);
    const auto spread = [this](ConstSpan m, std::size_t r, std::size_t s) {
      return m[r * n_ + r] + m[s * n_ + s] - m[r * n_ + s] - m[s * n_ + r];
    };
    const auto for_each_pair = [&](const auto& body) {
      for (std::size_t r = 0; r < n_; ++r) {
        rows_.multiply_row(r, product_, mutable_row(pairs, r, n_), summands_[0]);
        for (std::size_t s = 0; s < r; ++s) changes[r * n_ + s] += body(r, s);
      }
    };
    std::ranges::fill(changes, 0.0);
    transpose(gradient, product_);
    for_each_pair([&](std::size_t r, std::size_t s) { return -spread(pairs, r, s); });
    for (const CrossTerms::Term& term : phi_.terms) {
      multiply_and_transpose(term.right, product_);
      for_each_pair([&](std::size_t r, std::size_t s) {
        return spread(term.left, r, s) * spread(pairs, r, s) / 2;
      });
    }
    const std::size_t best = position_of_least(changes);
    if (best > 0)
      std::ranges::swap_ranges(mutable_row(x, best / n_, n_), mutable_row(x, best % n_, n_));
    return changes[best];
  }

  ConstSpan linear_term() const override { return {}; }

 private:
  struct Inner {
    const CrossTerms::Term* term;
    std::size_t row;
  };

  /// Sets product_ to the cross terms of D and, if asked, mirrored_ to (A'A D)' / 2.
  void multiply(const CrossTerms& cross, bool with_mirrored) {
    inner_.clear();
    for (const CrossTerms::Term& term : cross.terms) {
      for (std::size_t i = 0; i < n_; ++i) {
        if (term.acts[i] != 0 && !rows_.row(i).empty()) inner_.push_back({&term, i});
      }
    }
    const std::size_t depth = inner_.size();
    for_blocks(n_, blocks_, [&](std::size_t block, std::size_t begin, std::size_t end) {
      std::vector<Summand>& summands = summands_[block];
      for (std::size_t k = depth * begin / n_; k < depth * end / n_; ++k) {
        const auto [term, i] = inner_[k];
        std::ranges::copy(row_of(term->packed_left, i, cross.slots), &left_[k * cross.slots]);
        rows_.multiply_row(i, term->right, mutable_row(right_, k, n_), summands);
      }
      for (std::size_t j = begin; j < end && with_mirrored; ++j) {
        columns_.multiply_row(j, f_.half_ata, mutable_row(mirrored_, j, n_), summands);
      }
    });
    if (depth == 0) return;
    const std::size_t parts = std::min<std::size_t>(blocks_, std::max<std::size_t>(2, n_ / 256));
    for_blocks(cross.slots, parts, [&](std::size_t, std::size_t begin, std::size_t end) {
      multiply_transposed({left_.data() + begin, depth, end - begin, cross.slots},
                          {right_.data(), depth, n_, n_}, product_.data() + begin * n_);
    });
  }

  void transpose(ConstSpan matrix, Span out) const {
    std::ranges::fill(out, 0.0);
    add_transposed(matrix.data(), n_, out.data(), n_, n_, n_);
  }

  /// out = (D matrix)'
  void multiply_and_transpose(ConstSpan matrix, Span out) {
    for (std::size_t i = 0; i < n_; ++i) {
      rows_.multiply_row(i, matrix, mutable_row(right_, i, n_), summands_[0]);
    }
    transpose(right_, out);
  }

  std::vector<Summand>& start_row(const CrossTerms& cross, std::size_t i, std::size_t block) {
    std::vector<Summand>& summands = summands_[block];
    summands.clear();
    if (cross.slot[i] >= 0 && !inner_.empty()) {
      summands.push_back({1, &product_[cross.slot[i] * n_]});
    }
    return summands;
  }

  const CrossTerms& phi_;
  const QapSplit& f_;
  std::size_t n_;
  std::size_t blocks_;
  SparseRows rows_;
  SparseRows columns_;
  std::vector<Inner> inner_;
  AlignedVector left_;
  AlignedVector right_;
  AlignedVector product_;
  AlignedVector mirrored_;
  std::vector<std::vector<Summand>> summands_;
};

}  // namespace

std::unique_ptr<Hessians> make_qap_hessians(const CrossTerms& phi, const QapSplit& f) {
  return std::make_unique<QapHessians>(phi, f);
}

}  // namespace dcsweep
