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
class HardObjective : public QuadraticObjective {
 public:
  HardObjective(const QuadraticPair& quadratics, ConstSpan c, ConstSpan d, Split split)
      : QuadraticObjective(quadratics.hessians(), c.size(), split),
        c_(c),
        d_(d),
        n_(static_cast<double>(c_.size())) {
    abilities_.quadratic = false;
    abilities_.model_hessian = nullptr;
    abilities_.phi_hessian = [this, quadratic = abilities_.phi_hessian](auto coordinates,
                                                                        ConstSpan v, Span out) {
      quadratic(coordinates, v, out);
      add_other_curvature(coordinates, v, out);
    };
  }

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

  void transfer(Archive& archive) override {
    QuadraticObjective::transfer(archive);
    archive(exponent_, exponential_);
  }

 protected:
  void add_other_curvature(std::span<const std::uint32_t> coordinates, ConstSpan d,
                           Span out) const {
    const double rate =
        sum_terms(d.size(), [&](std::size_t k) { return c_[coordinates[k]] * d[k]; }) / n_;
    for (std::size_t k = 0; k < d.size(); ++k) {
      const std::uint32_t i = coordinates[k];
      const double share = logistic(d_[i] * point()[i]);
      out[k] += exponential_ * rate * c_[i] / n_ -
                kSoftplusWeight * d_[i] * d_[i] * share * (1 - share) * d[k];
    }
  }

  ConstSpan c_;
  ConstSpan d_;
  double n_;
  /// c'x / n, and exp(c'x / n) / n.
  double exponent_ = 0;
  double exponential_ = 0;
  /// The change of the exponent along the direction.
  double rate_ = 0;
};

/// With no split, the model also follows the softplus terms, on the coordinates that a step moves.
class WholeHardObjective final : public HardObjective {
 public:
  using HardObjective::HardObjective;

  void aim(const Direction& direction) override {
    HardObjective::aim(direction);
    const Atom* moving = direction.sparse;
    if (direction.of_point != 0) {
      x_.compact(scaled_point_);
      scale(-direction.of_point, scaled_point_.value);
      subtract(moving, &scaled_point_, whole_direction_);
      moving = &whole_direction_;
    }
    terms_.clear();
    for (std::size_t k = 0; k < moving->size(); ++k) {
      const std::uint32_t i = moving->index[k];
      const double z = d_[i] * point()[i];
      terms_.push_back({i, z, logistic(z), d_[i] * moving->at(k)});
    }
  }

  double slope(double step) override {
    double bend = 0;
    for (const Moving& t : terms_) bend += t.rate * (logistic(t.z + step * t.rate) - t.share);
    return HardObjective::slope(step) - kSoftplusWeight * bend;
  }

  double change(double step) override {
    double above = 0;
    for (const Moving& t : terms_) {
      const double dz = step * t.rate;
      above += std::abs(dz) < 1e-4
                   ? t.share * (1 - t.share) * dz * dz * (0.5 + (1 - 2 * t.share) * dz / 6)
                   : softplus(t.z + dz) - softplus(t.z) - t.share * dz;
    }
    return HardObjective::change(step) - kSoftplusWeight * above;
  }

  void advance(double step) override {
    HardObjective::advance(step);
    for (const Moving& t : terms_) {
      gradient_[t.i] -= kSoftplusWeight * d_[t.i] * (logistic(t.z + step * t.rate) - t.share);
    }
  }

 private:
  /// softplus(z + step * rate), whose derivative at z is `share`.
  struct Moving {
    std::uint32_t i;
    double z;
    double share;
    double rate;
  };

  std::vector<Moving> terms_;
  Atom scaled_point_;
  Atom whole_direction_;
};

}  // namespace

double softplus(double z) { return std::max(z, 0.0) + std::log1p(std::exp(-std::abs(z))); }

double logistic(double z) {
  const double small = std::exp(-std::abs(z));
  return (z > 0 ? 1 : small) / (1 + small);
}

std::unique_ptr<Objective> make_hard_objective(const QuadraticPair& quadratics, ConstSpan c,
                                               ConstSpan d, Split split) {
  if (split == Split::none) return std::make_unique<WholeHardObjective>(quadratics, c, d, split);
  return std::make_unique<HardObjective>(quadratics, c, d, split);
}

}  // namespace dcsweep
