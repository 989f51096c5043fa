#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "formats/constraints/bounds_table.hpp"
#include "regions/budget_region.hpp"
#include "regions/region_file.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class Box final : public BudgetRegion {
 public:
  Box(double lower, double upper) : BudgetRegion({.lower = lower, .upper = upper}) {}

  void minimize(ConstSpan direction, Atom& vertex) override {
    if (set_.lower != 0 && set_.upper != 0) return fill_every_entry(direction, vertex);
    vertex.clear();
    for (std::size_t i = 0; i < direction.size(); ++i) {
      const double bound = direction[i] < 0 ? set_.upper : set_.lower;
      if (bound != 0) vertex.push(i, bound);
    }
  }

 private:
  /// Indices ascend, so an atom that is already full has the right ones.
  void fill_every_entry(ConstSpan direction, Atom& vertex) const {
    if (vertex.size() != direction.size()) {
      vertex.index.resize(direction.size());
      std::iota(vertex.index.begin(), vertex.index.end(), 0);
    }
    vertex.value.resize(direction.size());
    std::ranges::transform(direction, vertex.value.begin(),
                           [lower = set_.lower, upper = set_.upper](double slope) {
                             return slope < 0 ? upper : lower;
                           });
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
  return {
      {"box",
       "lower <= x <= upper",
       0,
       {{"lower", 0}, {"upper", 1}, file_parameter("bounds for each variable, in their place")}},
      [](const InstanceView& view, const Settings& given) {
        const Value& file = given.at(kFileParameter);
        if (!file.text.empty()) return region_from_file(file, parse_bounds, view.dimension);
        return make_box(given.at("lower").number, given.at("upper").number);
      }};
}

}  // namespace dcsweep
