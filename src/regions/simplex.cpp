#include <limits>

#include "numeric/kernels.hpp"
#include "regions/budget_region.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();

class Simplex final : public BudgetRegion {
 public:
  Simplex(double radius, bool exact) : BudgetRegion({0, kUnbounded, radius, exact}) {
    if (exact)
      abilities_.maximize_on_support = [this](auto&&... arguments) {
        maximize_on_support(arguments...);
      };
  }

  void minimize(ConstSpan direction, Atom& vertex) override {
    const std::size_t i = position_of_least(direction);
    vertex.clear();
    if (set_.exact || direction[i] < 0) vertex.push(i, set_.budget);
  }

  double longest_step(ConstSpan x, ConstSpan d, double most) const override {
    most = longest_non_negative_step(x, d, most);
    return set_.exact ? most : Region::longest_step(x, d, most);
  }

 private:
  void maximize_on_support(ConstSpan direction, const Point& x, Atom& vertex) const {
    std::size_t worst = 0;
    double highest = -kUnbounded;
    for (const std::uint32_t i : x.support()) {
      if (x.values()[i] > 0 && direction[i] > highest) highest = direction[worst = i];
    }
    vertex.clear();
    vertex.push(worst, set_.budget);
  }
};

}  // namespace

std::unique_ptr<Region> make_simplex(double radius) {
  return std::make_unique<Simplex>(radius, true);
}

std::unique_ptr<Region> make_unit_simplex(double radius) {
  return std::make_unique<Simplex>(radius, false);
}

RegionKind simplex_kind() {
  return {{"simplex",
           "the probability simplex: x >= 0 and sum x = radius",
           0,
           {positive_parameter("radius", 1, "")}},
          [](const InstanceView&, const Settings& given) {
            return make_simplex(given.at("radius").number);
          }};
}

RegionKind unit_simplex_kind() {
  return {{"unit-simplex", "x >= 0 and sum x <= radius", 0, {positive_parameter("radius", 1, "")}},
          [](const InstanceView&, const Settings& given) {
            return make_unit_simplex(given.at("radius").number);
          }};
}

}  // namespace dcsweep
