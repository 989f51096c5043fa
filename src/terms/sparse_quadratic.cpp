// Products with sparse symmetric Hessians, whose rows are also their columns.
#include <algorithm>

#include "terms/quadratic.hpp"

namespace dcsweep {
namespace {

class SparseHessians final : public Hessians {
 public:
  SparseHessians(const Quadratic& f, const Quadratic& phi)
      : f_(f), phi_(phi), spread_(phi.linear.size()) {}

  Layout layout() const override { return {1, 1}; }

  void apply_f(const Atom& d, std::span<const Summand> dense, Span out) override {
    apply(f_, d, dense, out);
  }

  void apply_phi(const Atom& d, std::span<const Summand> dense, Span out) override {
    apply(phi_, d, dense, out);
  }

  void apply_phi_on(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) override {
    for (std::size_t k = 0; k < d.size(); ++k) spread_[coordinates[k]] = d[k];
    for (std::size_t k = 0; k < d.size(); ++k) out[k] = times_spread(phi_, coordinates[k]);
    for (const std::uint32_t i : coordinates) spread_[i] = 0;
  }

  ConstSpan linear_term() const override { return phi_.linear; }
  double constant() const override { return phi_.constant; }

 private:
  double times_spread(const Quadratic& term, std::size_t i) const {
    double sum = 0;
    for (int k = term.row_starts[i]; k < term.row_starts[i + 1]; ++k) {
      sum += term.matrix[k] * spread_[term.columns[k]];
    }
    return sum;
  }

  static void apply(const Quadratic& term, const Atom& d, std::span<const Summand> dense,
                    Span out) {
    combine(dense, out);
    for (std::size_t l = 0; l < d.size(); ++l) {
      const double factor = d.at(l);
      const int end = term.row_starts[d.index[l] + 1];
      for (int k = term.row_starts[d.index[l]]; k < end; ++k) {
        out[term.columns[k]] += factor * term.matrix[k];
      }
    }
  }

  const Quadratic& f_;
  const Quadratic& phi_;
  /// Zero between calls.
  std::vector<double> spread_;
};

}  // namespace

std::unique_ptr<Hessians> make_sparse_hessians(const Quadratic& f, const Quadratic& phi) {
  return std::make_unique<SparseHessians>(f, phi);
}

}  // namespace dcsweep
