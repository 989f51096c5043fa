#include "problems/qap_hessian.hpp"

#include <algorithm>

#include "numeric/parallel.hpp"
#include "problems/blas.hpp"
#include "problems/sparse_rows.hpp"

namespace dcsweep {
namespace {

/// For narrower slabs a second thread costs more than it saves; it was measured.
constexpr std::size_t kSlabWidth = 96;

/// Each slab repacks the left factor, so beyond two they are kept wide.
std::size_t slab_count(std::size_t n) {
  return std::min(block_count(n, kSlabWidth), std::max<std::size_t>(2, block_count(n, 128)));
}

/// For a sparse D, the products D R, D BB' and D' A'A only gather rows. What is left is one dense
/// product L (D R), over the rows in which D is not zero. A slab of the result's columns needs
/// nothing from another slab, so threads share no data that they write.
class QapHessians final : public Hessians {
 public:
  QapHessians(const CrossTerms& phi, const QapSplit& f)
      : phi_(phi), f_(f), n_(phi.slot.size()), rows_(n_), columns_(n_), slabs_(slab_count(n_)) {
    inner_.reserve(2 * n_);
    const std::size_t depth = std::max(phi.terms.size(), f.cross.terms.size()) * n_;
    const std::size_t width = n_ / slabs_.size() + 1;
    for (Slab& slab : slabs_) {
      slab.left.resize(std::min(depth, kPanel) * n_);
      slab.right.resize(std::min(depth, kPanel) * width);
      slab.product.resize(n_ * width);
      slab.mirrored.resize(kStrip * n_);
      slab.summands.reserve(n_ + 4);
    }
  }

  Layout layout() const override { return {n_, slabs_.size()}; }

  void apply_f(const Atom& d, std::span<const Summand> dense, Span out) override {
    prepare(f_.cross, d);
    columns_.assign_transposed(rows_);
    for_blocks(n_, slabs_.size(), [&](std::size_t block, std::size_t begin, std::size_t end) {
      Slab& slab = slabs_[block];
      multiply(f_.cross, slab, begin, end);
      for (std::size_t i = 0; i < n_; ++i) {
        start_row(f_.cross, slab, i, end - begin);
        for (const Summand& whole : dense) {
          slab.summands.push_back({whole.factor, whole.data + i * n_ + begin});
        }
        rows_.gather(i, &f_.half_bbt[begin], slab.summands);
        combine(slab.summands, out.subspan(i * n_ + begin, end - begin));
      }
      for (std::size_t first = begin; first < end; first += kStrip) {
        const std::size_t count = std::min(kStrip, end - first);
        for (std::size_t j = 0; j < count; ++j) {
          columns_.multiply_row(first + j, f_.half_ata.data(), mutable_row(slab.mirrored, j, n_),
                                slab.summands);
        }
        add_transposed(slab.mirrored.data(), n_, &out[first], n_, n_, count);
      }
    });
  }

  void apply_phi(const Atom& d, Span out) override {
    prepare(phi_, d);
    for_blocks(n_, slabs_.size(), [&](std::size_t block, std::size_t begin, std::size_t end) {
      Slab& slab = slabs_[block];
      multiply(phi_, slab, begin, end);
      for (std::size_t i = 0; i < n_; ++i) {
        start_row(phi_, slab, i, end - begin);
        combine(slab.summands, out.subspan(i * n_ + begin, end - begin));
      }
    });
  }

  /// With m entries this takes 2mn products: it forms D R, and then only m entries of L (D R).
  void apply_phi_on(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) override {
    rows_.assign(coordinates, d);
    std::ranges::fill(out, 0.0);
    for (const CrossTerms::Term& term : phi_.terms) {
      multiply_and_transpose(term.right);
      double* next = out.data();
      for (std::size_t i = 0; i < n_; ++i) {
        for (const SparseRows::Entry& entry : rows_.row(i)) {
          *next++ += dot(row_of(term.left, i, n_), row_of(mirrored_, entry.column, n_));
        }
      }
    }
  }

  /// Exchanging rows r and s adds D = (e_r - e_s) w' with w = x_s - x_r. The slope along D comes
  /// from X G', and the curvature is the sum of (L_rr + L_ss - L_rs - L_sr) w'Rw, from X R X'.
  double best_exchange(const Atom& sparse_x, ConstSpan gradient, bool /*with_signs*/,
                       Span x) override {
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
        rows_.multiply_row(r, mirrored_.data(), mutable_row(pairs, r, n_), slabs_[0].summands);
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

  ConstSpan linear_term() const override { return {}; }

 private:
  /// The product runs over panels of so many inner rows, which keeps its buffers in the cache.
  static constexpr std::size_t kPanel = 256;
  static constexpr std::size_t kStrip = 32;

  struct Inner {
    const CrossTerms::Term* term;
    std::size_t row;
  };

  struct alignas(64) Slab {
    AlignedVector left;
    AlignedVector right;
    AlignedVector product;
    AlignedVector mirrored;
    std::vector<Summand> summands;
  };

  void prepare(const CrossTerms& cross, const Atom& d) {
    rows_.assign(d.index, d.value);
    inner_.clear();
    for (const CrossTerms::Term& term : cross.terms) {
      for (std::size_t i = 0; i < n_; ++i) {
        if (term.acts[i] != 0 && !rows_.row(i).empty()) inner_.push_back({&term, i});
      }
    }
  }

  /// Sets the slab's product to the columns from `begin` to `end` of the cross terms of D.
  void multiply(const CrossTerms& cross, Slab& slab, std::size_t begin, std::size_t end) const {
    const std::size_t width = end - begin;
    for (std::size_t first = 0; first < inner_.size(); first += kPanel) {
      const auto panel = std::span(inner_).subspan(first, std::min(kPanel, inner_.size() - first));
      const bool in_place = panel.front().term == panel.back().term &&
                            panel.back().row - panel.front().row + 1 == panel.size();
      const auto left_row = [&](const Inner& inner) {
        return row_of(inner.term->packed_left, inner.row, cross.slots);
      };
      for (std::size_t k = 0; k < panel.size(); ++k) {
        if (!in_place) std::ranges::copy(left_row(panel[k]), &slab.left[k * cross.slots]);
        rows_.multiply_row(panel[k].row, &panel[k].term->right[begin],
                           mutable_row(slab.right, k, width), slab.summands);
      }
      const double* left = in_place ? left_row(panel.front()).data() : slab.left.data();
      multiply_transposed({left, panel.size(), cross.slots, cross.slots},
                          {slab.right.data(), panel.size(), width, width}, slab.product.data(),
                          first > 0);
    }
  }

  void start_row(const CrossTerms& cross, Slab& slab, std::size_t i, std::size_t width) const {
    slab.summands.clear();
    if (cross.slot[i] >= 0 && !inner_.empty()) {
      slab.summands.push_back({1, &slab.product[cross.slot[i] * width]});
    }
  }

  void transpose(ConstSpan matrix) {
    mirrored_.assign(n_ * n_, 0.0);
    add_transposed(matrix.data(), n_, mirrored_.data(), n_, n_, n_);
  }

  /// Sets mirrored_ to (D matrix)'.
  void multiply_and_transpose(ConstSpan matrix) {
    plain_.resize(n_ * n_);
    for (std::size_t i = 0; i < n_; ++i) {
      rows_.multiply_row(i, matrix.data(), mutable_row(plain_, i, n_), slabs_[0].summands);
    }
    transpose(plain_);
  }

  const CrossTerms& phi_;
  const QapSplit& f_;
  std::size_t n_;
  SparseRows rows_;
  SparseRows columns_;
  std::vector<Inner> inner_;
  std::vector<Slab> slabs_;
  AlignedVector plain_;
  AlignedVector mirrored_;
  AlignedVector changes_;
};

}  // namespace

std::unique_ptr<Hessians> make_qap_hessians(const CrossTerms& phi, const QapSplit& f) {
  return std::make_unique<QapHessians>(phi, f);
}

}  // namespace dcsweep
