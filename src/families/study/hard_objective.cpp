#include "families/study/hard_objective.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "numeric/archive.hpp"

namespace dcsweep {
namespace {

/// exp(z) - 1 - z, what the exponential adds to its tangent.
double above_tangent(double z) {
  return std::abs(z) < 1e-4 ? z * z * (0.5 + z / 6) : std::expm1(z) - z;
}

/// The exponential depends on the number c'x alone, so a line search needs no vectors.
class HardObjective final : public QuadraticObjective {
 public:
  explicit HardObjective(const VectorMatrices& matrices)
      : QuadraticObjective(make_vector_hessians(matrices), matrices.q.size()),
        c_(matrices.data.c),
        d_(matrices.data.d),
        n_(static_cast<double>(c_.size())) {}

  void linearize() override {
    QuadraticObjective::linearize();
    exponent_ = dot(x_, c_) / n_;
    exponential_ = std::exp(exponent_) / n_;
    add_scaled(exponential_ / n_, c_, gradient_);
    // Every term as it is at zero, then corrections where x is not.
    double sum = n_ * softplus(0);
    add_scaled(-kSoftplusWeight * logistic(0), d_, gradient_);
    for (const std::uint32_t i : x_.support()) {
      const double z = d_[i] * point()[i];
      sum += softplus(z) - softplus(0);
      gradient_[i] -= kSoftplusWeight * d_[i] * (logistic(z) - logistic(0));
    }
    value_ += exponential_ - kSoftplusWeight * sum;
  }

  void aim(const Direction& direction) override {
    QuadraticObjective::aim(direction);
    rate_ = dot(*direction.sparse, c_) / n_ + direction.of_point * exponent_;
  }

  double slope(double step) override {
    return QuadraticObjective::slope(step) + exponential_ * rate_ * std::expm1(step * rate_);
  }

  double change(double step) override {
    return QuadraticObjective::change(step) + exponential_ * above_tangent(step * rate_);
  }

  void advance(double step) override {
    QuadraticObjective::advance(step);
    exponent_ += step * rate_;
    const double before = std::exchange(exponential_, std::exp(exponent_) / n_);
    add_scaled((exponential_ - before) / n_, c_, gradient_);
  }

  std::function<double(double)> ray(ConstSpan d) override {
    return [this, d, quadratic = QuadraticObjective::ray(d), rate = dot(c_, d) / n_](double t) {
      double softplus_above_tangent = 0;
      for (std::size_t i = 0; i < d.size(); ++i) {
        if (d[i] == 0) continue;
        const double z = d_[i] * point()[i];
        const double dz = t * d_[i] * d[i];
        softplus_above_tangent += softplus(z + dz) - softplus(z) - logistic(z) * dz;
      }
      return quadratic(t) + exponential_ * above_tangent(t * rate) -
             kSoftplusWeight * softplus_above_tangent;
    };
  }

  bool is_quadratic() const override { return false; }

  void apply_phi_hessian(std::span<const std::uint32_t> coordinates, ConstSpan d,
                         Span out) override {
    QuadraticObjective::apply_phi_hessian(coordinates, d, out);
    const double rate =
        sum_terms(d.size(), [&](std::size_t k) { return c_[coordinates[k]] * d[k]; }) / n_;
    for (std::size_t k = 0; k < d.size(); ++k) {
      const std::uint32_t i = coordinates[k];
      const double share = logistic(d_[i] * point()[i]);
      out[k] += exponential_ * rate * c_[i] / n_ -
                kSoftplusWeight * d_[i] * d_[i] * share * (1 - share) * d[k];
    }
  }

  void transfer(Archive& archive) override {
    QuadraticObjective::transfer(archive);
    archive(exponent_, exponential_);
  }

 private:
  ConstSpan c_;
  ConstSpan d_;
  double n_;
  /// c'x / n, and exp(c'x / n) / n.
  double exponent_ = 0;
  double exponential_ = 0;
  /// The change of the exponent along the direction.
  double rate_ = 0;
};

}  // namespace

double softplus(double z) { return std::max(z, 0.0) + std::log1p(std::exp(-std::abs(z))); }

double logistic(double z) {
  const double small = std::exp(-std::abs(z));
  return (z > 0 ? 1 : small) / (1 + small);
}

std::unique_ptr<Objective> make_hard_objective(const VectorMatrices& matrices) {
  return std::make_unique<HardObjective>(matrices);
}

}  // namespace dcsweep
