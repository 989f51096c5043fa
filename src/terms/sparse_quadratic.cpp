// Products with sparse symmetric Hessians, whose rows are also their columns.
#include <algorithm>
#include <array>
#include <cmath>

#include "terms/quadratic.hpp"

namespace dcsweep {
namespace {

double sparse_row_times(const Quadratic& term, std::size_t i, ConstSpan x) {
  double sum = 0;
  for (int k = term.row_starts[i]; k < term.row_starts[i + 1]; ++k) {
    sum += term.matrix[k] * x[term.columns[k]];
  }
  return sum;
}

void add_sparse_row(const Quadratic& term, std::size_t i, double factor, Span out) {
  const int end = term.row_starts[i + 1];
  for (int k = term.row_starts[i]; k < end; ++k) out[term.columns[k]] += factor * term.matrix[k];
}

/// Products with one matrix. Successive vertices of [-1, 1]^n differ in few signs, so it keeps the
/// image of the last. It does so only where no sum rounds: no result may depend on earlier calls,
/// which a resumed run has not made.
class SparseProduct {
 public:
  explicit SparseProduct(const Quadratic& term) : term_(term) {}

  void apply(const Atom& d, std::span<const Summand> dense, Span out) {
    if (d.value.size() == out.size() && follow_signs(d.value)) {
      std::array<Summand, 4> summands{{{1, image_.data()}}};
      std::ranges::copy(dense, summands.begin() + 1);
      combine({summands.data(), dense.size() + 1}, out);
      return;
    }
    combine(dense, out);
    for (std::size_t l = 0; l < d.size(); ++l) add_sparse_row(term_, d.index[l], d.at(l), out);
  }

 private:
  /// Multiples of 2^-12 up to 2^12 sum exactly, in rows of up to 2^27.
  bool sums_exactly() const {
    return std::ranges::all_of(term_.matrix, [](double entry) {
      return std::abs(entry) <= 4096 && entry * 4096 == static_cast<int>(entry * 4096);
    });
  }

  /// False unless image_ has become the image of d.
  bool follow_signs(ConstSpan d) {
    if (!may_follow_ || std::abs(d[0]) != 1) return false;
    if (signs_.empty()) {
      may_follow_ = sums_exactly();
      if (!may_follow_) return false;
      signs_.assign(d.size(), 1);
      image_.resize(d.size());
      changed_.resize(d.size());
      multiply(term_, signs_, image_);
    }
    std::size_t count = 0;
    for (std::uint32_t i = 0; i < d.size(); ++i) {
      changed_[count] = i;
      count += std::islessgreater(d[i], signs_[i]) ? 1 : 0;
    }
    for (const std::uint32_t i : std::span(changed_).first(count)) {
      if (d[i] != -signs_[i]) return false;
      signs_[i] = d[i];
      add_sparse_row(term_, i, 2 * d[i], image_);
    }
    return true;
  }

  const Quadratic& term_;
  bool may_follow_ = true;
  std::vector<double> signs_;
  AlignedVector image_;
  std::vector<std::uint32_t> changed_;
};

class SparseHessians final : public Hessians {
 public:
  SparseHessians(const Quadratic& f, const Quadratic& phi)
      : phi_(phi), with_f_(f), with_phi_(phi) {}

  Layout layout() const override { return {1, 1}; }

  void apply_f(const Atom& d, std::span<const Summand> dense, Span out) override {
    with_f_.apply(d, dense, out);
  }

  void apply_phi(const Atom& d, std::span<const Summand> dense, Span out) override {
    with_phi_.apply(d, dense, out);
  }

  void apply_phi_on(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) override {
    spread_.resize(phi_.linear.size());
    for (std::size_t k = 0; k < d.size(); ++k) spread_[coordinates[k]] = d[k];
    for (std::size_t k = 0; k < d.size(); ++k)
      out[k] = sparse_row_times(phi_, coordinates[k], spread_);
    for (const std::uint32_t i : coordinates) spread_[i] = 0;
  }

  ConstSpan linear_term() const override { return phi_.linear; }
  double constant() const override { return phi_.constant; }

 private:
  const Quadratic& phi_;
  SparseProduct with_f_;
  SparseProduct with_phi_;
  /// Zero between calls.
  std::vector<double> spread_;
};

}  // namespace

std::unique_ptr<Hessians> make_sparse_hessians(const Quadratic& f, const Quadratic& phi) {
  return std::make_unique<SparseHessians>(f, phi);
}

}  // namespace dcsweep
