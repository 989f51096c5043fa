#include <fmt/format.h>

#include "regions/budget_region.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class Box final : public BudgetRegion {
 public:
  Box(double lower, double upper) : BudgetRegion({.lower = lower, .upper = upper}) {}

  void minimize(ConstSpan direction, Atom& vertex) override {
    vertex.clear();
    for (std::size_t i = 0; i < direction.size(); ++i) {
      const double bound = direction[i] < 0 ? set_.upper : set_.lower;
      if (bound != 0) vertex.push(i, bound);
    }
  }
};

}  // namespace

std::unique_ptr<Region> make_box(double lower, double upper) {
  if (lower >= upper) {
    throw InputError(
        fmt::format("lower must be below upper, and {} is not below {}", lower, upper));
  }
  return std::make_unique<Box>(lower, upper);
}

RegionKind box_kind() {
  return {{"box", "lower <= x <= upper", 0, {{"lower", 0}, {"upper", 1}}},
          [](const InstanceView&, const Settings& given) {
            return make_box(given.at("lower").number, given.at("upper").number);
          }};
}

}  // namespace dcsweep
