// Products with dense symmetric Hessians.
#include <algorithm>
#include <utility>

#include "terms/quadratic.hpp"

namespace dcsweep {
namespace {

class DenseHessians final : public Hessians {
 public:
  DenseHessians(const Quadratic& f, const Quadratic& phi)
      : f_(f), phi_(phi), n_(phi.linear.size()) {
    summands_.reserve(n_ + 3);
  }

  Layout layout() const override { return {1, 1}; }

  void apply_f(const Atom& d, std::span<const Summand> dense, Span out) override {
    summands_.assign(dense.begin(), dense.end());
    add_rows(f_.matrix, d, out);
  }

  void apply_phi(const Atom& d, std::span<const Summand> dense, Span out) override {
    summands_.assign(dense.begin(), dense.end());
    add_rows(phi_.matrix, d, out);
  }

  void apply_phi_on(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) override {
    for (std::size_t k = 0; k < d.size(); ++k) {
      const ConstSpan row = row_of(phi_.matrix, coordinates[k], n_);
      out[k] = sum_terms(d.size(), [&](std::size_t l) { return row[coordinates[l]] * d[l]; });
    }
  }

  Exchange exchange() override {
    return [this](auto&&... arguments) { return best_exchange(arguments...); };
  }

  ConstSpan linear_term() const override { return phi_.linear; }
  double constant() const override { return phi_.constant; }

 private:
  /// x_i and x_j become s x_j and s x_i, for a sign s: a step of x_i - s x_j along s e_j - e_i.
  double best_exchange(const Atom& sparse_x, ConstSpan gradient, bool with_signs, Span x) {
    for (std::size_t i = diagonal_.size(); i < n_; ++i)
      diagonal_.push_back(phi_.matrix[i * n_ + i]);
    const ConstSpan diagonal = diagonal_;
    changes_.resize(x.size());
    struct {
      double change = 0;
      std::size_t i = 0;
      std::size_t j = 0;
      double sign = 1;
    } best;
    for (const std::uint32_t i : sparse_x.index) {
      const ConstSpan row = row_of(phi_.matrix, i, x.size());
      for (const double sign : {1.0, -1.0}) {
        if (sign < 0 && !with_signs) continue;
        const double x_i = x[i];
        const double gradient_i = gradient[i];
        const double diagonal_i = diagonal[i];
        for (std::size_t j = 0; j < x.size(); ++j) {
          const double step = x_i - sign * x[j];
          const double half_curvature = (diagonal_i + diagonal[j]) / 2 - sign * row[j];
          changes_[j] = step * (sign * gradient[j] - gradient_i + step * half_curvature);
        }
        changes_[i] = 0;
        const std::size_t j = position_of_least(changes_);
        if (changes_[j] < best.change) best = {changes_[j], i, j, sign};
      }
    }
    x[best.i] = best.sign * std::exchange(x[best.j], best.sign * x[best.i]);
    return best.change;
  }

  void add_rows(ConstSpan matrix, const Atom& d, Span out) {
    for (std::size_t k = 0; k < d.size(); ++k) {
      summands_.push_back({d.at(k), row_of(matrix, d.index[k], out.size()).data()});
    }
    combine(summands_, out);
  }

  const Quadratic& f_;
  const Quadratic& phi_;
  std::size_t n_;
  std::vector<double> diagonal_;
  std::vector<Summand> summands_;
  std::vector<double> changes_;
};

}  // namespace

std::unique_ptr<Hessians> make_dense_hessians(const Quadratic& f, const Quadratic& phi) {
  return std::make_unique<DenseHessians>(f, phi);
}

}  // namespace dcsweep
