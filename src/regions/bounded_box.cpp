// The box with bounds for each coordinate.
#include <algorithm>
#include <utility>

#include "regions/bounds.hpp"

namespace dcsweep {
namespace {

class BoxFace final : public Face {
 public:
  BoxFace(const Bounds& bounds, ConstSpan x) : bounds_(bounds) {
    coordinates_ = bounds.free_coordinates(x);
  }

  void project(Span /*d*/) override {}

  Obstacle first_obstacle(ConstSpan x, ConstSpan d) const override {
    return bounds_.first_obstacle(coordinates_, x, d, 0);
  }

  bool shrink(const Obstacle& obstacle) override {
    coordinates_.erase(coordinates_.begin() + obstacle.entry);
    return true;
  }

 private:
  const Bounds& bounds_;
};

class BoundedBox final : public Region {
 public:
  explicit BoundedBox(std::shared_ptr<const Bounds> bounds) : bounds_(std::move(bounds)) {
    abilities_.membership = true;
    abilities_.face = [this](const Point& x) {
      return std::make_unique<BoxFace>(*bounds_, x.values());
    };
    abilities_.project = [this](Span x) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        x[i] = std::clamp(x[i], bounds_->lower()[i], bounds_->upper()[i]);
      }
    };
  }

  void minimize(ConstSpan direction, Atom& vertex) override {
    vertex.clear();
    for (std::size_t i = 0; i < direction.size(); ++i) {
      const double bound = direction[i] < 0 ? bounds_->upper()[i] : bounds_->lower()[i];
      if (bound != 0) vertex.push(i, bound);
    }
  }

  std::optional<double> least_value(ConstSpan direction) const override {
    double sum = 0;
    for (std::size_t i = 0; i < direction.size(); ++i) {
      sum += std::min(direction[i] * bounds_->lower()[i], direction[i] * bounds_->upper()[i]);
    }
    return sum;
  }

  double violation(ConstSpan x) const override { return bounds_->violation(x); }

  bool is_outside_by_share(ConstSpan x, double /*distance*/, double share) const override {
    return bounds_->is_outside_by_share(x, share);
  }

  double longest_step(ConstSpan x, ConstSpan d, double most) const override {
    return bounds_->longest_step(x, d, most);
  }

  void repair(Span x) const override { bounds_->snap(x); }

 private:
  std::shared_ptr<const Bounds> bounds_;
};

}  // namespace

RegionMaker box_maker(std::vector<double> lower, std::vector<double> upper) {
  // A huge bound often stands for none, and says nothing of the coordinate's size.
  std::vector<double> units(lower.size());
  for (std::size_t i = 0; i < units.size(); ++i) units[i] = std::min(upper[i] - lower[i], 1.0);
  return [bounds = std::make_shared<const Bounds>(std::move(lower), std::move(upper), units)] {
    return std::make_unique<BoundedBox>(bounds);
  };
}

}  // namespace dcsweep
