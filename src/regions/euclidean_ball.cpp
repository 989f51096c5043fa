#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"
#include "regions/region.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class EuclideanBall final : public Region {
 public:
  explicit EuclideanBall(double radius) : radius_(radius) {
    abilities_.membership = abilities_.symmetry = abilities_.signed_symmetry = true;
    abilities_.project = [this](Span x) {
      if (const double length = std::sqrt(dot(x, x)); length > radius_) scale(radius_ / length, x);
    };
  }

  void minimize(ConstSpan direction, Atom& vertex) override {
    vertex.assign(direction);
    // Scaled first, so that the squares neither overflow nor vanish.
    const double largest = largest_magnitude(vertex.value);
    for (double& entry : vertex.value) entry /= largest;
    scale(-radius_ / std::sqrt(dot(vertex.value, vertex.value)), vertex.value);
  }

  std::optional<double> least_value(ConstSpan direction) const override {
    return -radius_ * p_norm(direction, 2);
  }

  double violation(ConstSpan x) const override {
    return std::max(std::sqrt(dot(x, x)) - radius_, 0.0);
  }

  void repair(Span x) const override {
    if (const double excess = violation(x); excess > kDrift * radius_) {
      scale(radius_ / (radius_ + excess), x);
    }
  }

 private:
  double radius_;
};

}  // namespace

std::unique_ptr<Region> make_euclidean_ball(double radius) {
  return std::make_unique<EuclideanBall>(radius);
}

RegionKind euclidean_ball_kind() {
  return {
      {"l2-ball", "the Euclidean ball: |x|_2 <= radius", 0, {positive_parameter("radius", 1, "")}},
      [](const InstanceView&, const Settings& given) {
        return make_euclidean_ball(given.at("radius").number);
      }};
}

}  // namespace dcsweep
