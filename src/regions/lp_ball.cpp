#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

/// Powers are taken of ratios to the largest entry, so that none overflows.
class LpBall final : public Region {
 public:
  LpBall(double p, double radius) : p_(p), radius_(radius) {
    abilities_.membership = abilities_.symmetry = abilities_.signed_symmetry = true;
  }

  /// Hoelder's inequality is tight where |v_i| is in proportion to |direction_i|^(1 / (p - 1)).
  void minimize(ConstSpan direction, Atom& vertex) override {
    const double largest = largest_magnitude(direction);
    double powers = 0;
    vertex.clear();
    for (std::size_t i = 0; i < direction.size(); ++i) {
      const double ratio = std::abs(direction[i]) / largest;
      const double weight = std::pow(ratio, 1 / (p_ - 1));
      if (!(weight > 0)) continue;
      vertex.push(i, -std::copysign(weight, direction[i]));
      powers += weight * ratio;
    }
    scale(radius_ / std::pow(powers, 1 / p_), vertex.value);
  }

  std::optional<double> least_value(ConstSpan direction) const override {
    return -radius_ * p_norm(direction, p_ / (p_ - 1));
  }

  double violation(ConstSpan x) const override { return std::max(p_norm(x, p_) - radius_, 0.0); }

  void repair(Span x) const override {
    const double excess = violation(x);
    if (excess > kDrift * radius_) scale(radius_ / (radius_ + excess), x);
  }

 private:
  double p_;
  double radius_;
};

}  // namespace

RegionKind lp_ball_kind() {
  return {{"lp-ball",
           "|x|_p <= radius",
           1,
           {{.name = "p", .fallback = 1.5, .least = 1}, positive_parameter("radius", 1, "")}},
          [](const InstanceView& view, const Settings& given) -> std::unique_ptr<Region> {
            const double p = given.at("p").number;
            const double radius = given.at("radius").number;
            if (p == 1) return make_k_sparse(view.dimension, 1, radius);
            if (p == 2) return make_euclidean_ball(radius);
            return std::make_unique<LpBall>(p, radius);
          }};
}

}  // namespace dcsweep
