#include "problems/qap_hessian.hpp"

#include <algorithm>
#include <numeric>

#include "numeric/parallel.hpp"
#include "problems/blas.hpp"

namespace dcsweep {
namespace {

/// An n x n matrix as, for each row, the summands that give that row of its product with another.
class SparseRows {
 public:
  explicit SparseRows(std::size_t n) : n_(n), first_(n + 2) { entries_.reserve(2 * n); }

  void assign(const Atom& d, bool transpose) {
    const auto n = static_cast<std::uint32_t>(n_);
    std::fill(first_.begin(), first_.end(), 0);
    for (const std::uint32_t index : d.index) ++first_[(transpose ? index % n : index / n) + 2];
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    entries_.resize(d.size());
    for (std::size_t k = 0; k < d.size(); ++k) {
      const std::uint32_t i = d.index[k] / n;
      const std::uint32_t j = d.index[k] % n;
      entries_[first_[(transpose ? j : i) + 1]++] = {d.at(k), transpose ? i : j};
    }
  }

  bool is_empty(std::size_t row) const { return first_[row] == first_[row + 1]; }

  /// Appends the summands of that row of (this times `matrix`).
  void gather(std::size_t row, ConstSpan matrix, std::vector<Summand>& summands) const {
    for (std::size_t k = first_[row]; k < first_[row + 1]; ++k) {
      summands.push_back({entries_[k].value, matrix.data() + entries_[k].column * n_});
    }
  }

 private:
  struct Entry {
    double value;
    std::size_t column;
  };

  std::size_t n_;
  std::vector<std::size_t> first_;
  std::vector<Entry> entries_;
};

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
    rows_.assign(d, false);
    columns_.assign(d, true);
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
    rows_.assign(d, false);
    multiply(phi_, false);
    for_blocks(n_, blocks_, [&](std::size_t block, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        combine(start_row(phi_, i, block), mutable_row(out, i, n_));
      }
    });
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
        if (term.acts[i] != 0 && !rows_.is_empty(i)) inner_.push_back({&term, i});
      }
    }
    const std::size_t depth = inner_.size();
    for_blocks(n_, blocks_, [&](std::size_t block, std::size_t begin, std::size_t end) {
      std::vector<Summand>& summands = summands_[block];
      for (std::size_t k = depth * begin / n_; k < depth * end / n_; ++k) {
        const auto [term, i] = inner_[k];
        std::ranges::copy(row_of(term->left, i, cross.slots), &left_[k * cross.slots]);
        summands.clear();
        rows_.gather(i, term->right, summands);
        combine(summands, mutable_row(right_, k, n_));
      }
      for (std::size_t j = begin; j < end && with_mirrored; ++j) {
        summands.clear();
        columns_.gather(j, f_.half_ata, summands);
        combine(summands, mutable_row(mirrored_, j, n_));
      }
    });
    if (depth == 0) return;
    const std::size_t parts = std::min<std::size_t>(blocks_, std::max<std::size_t>(2, n_ / 256));
    for_blocks(cross.slots, parts, [&](std::size_t, std::size_t begin, std::size_t end) {
      multiply_transposed({left_.data() + begin, depth, end - begin, cross.slots},
                          {right_.data(), depth, n_, n_}, product_.data() + begin * n_);
    });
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

std::vector<double> half_gram(ConstSpan matrix, std::size_t n) {
  std::vector<double> result(n * n);
  gram_matrix({matrix.data(), n, n, n}, result.data());
  scale(0.5, result);
  return result;
}

std::vector<double> sum(std::vector<double> a, ConstSpan b) {
  add_scaled(1, b, a);
  return a;
}

}  // namespace

CrossTerms::CrossTerms(const QapData& data, double factor) : slot(data.n, -1) {
  const auto n = static_cast<std::size_t>(data.n);
  const std::vector<double> at = transposed(data.a, n);
  const std::vector<double> bt = transposed(data.b, n);
  if (bt == data.b) {
    terms = {{sum(at, data.a), data.b, {}}};
  } else if (at == data.a) {
    terms = {{data.a, sum(bt, data.b), {}}};
  } else {
    terms = {{data.a, data.b, {}}, {at, bt, {}}};
  }
  std::vector<char> used(n);
  for (Term& term : terms) {
    term.acts.resize(n);
    for (std::size_t entry = 0; entry < n * n; ++entry) {
      if (term.left[entry] != 0) term.acts[entry / n] = used[entry % n] = 1;
    }
  }
  for (std::size_t i = 0; i < n; ++i) {
    if (used[i] != 0) slot[i] = static_cast<int>(slots++);
  }
  for (Term& term : terms) {
    std::size_t kept = 0;
    for (std::size_t entry = 0; entry < n * n; ++entry) {
      if (used[entry % n] != 0) term.left[kept++] = factor * term.left[entry];
    }
    term.left.resize(kept);
  }
}

QapSplit::QapSplit(const QapData& data)
    : cross(data, 0.5),
      half_ata(half_gram(data.a, data.n)),
      half_bbt(half_gram(transposed(data.b, data.n), data.n)) {}

std::unique_ptr<Hessians> make_qap_hessians(const CrossTerms& phi, const QapSplit& f) {
  return std::make_unique<QapHessians>(phi, f);
}

std::vector<double> transposed(ConstSpan matrix, std::size_t n) {
  std::vector<double> result(n * n);
  add_transposed(matrix.data(), n, result.data(), n, n, n);
  return result;
}

}  // namespace dcsweep
