#include "regions/region.hpp"

#include <limits>

namespace dcsweep {

double Region::gap(ConstSpan direction, const Point& x, const Atom& vertex) {
  return dot(x, direction) - dot(vertex, direction);
}

double Region::violation(ConstSpan /*x*/) const { return std::numeric_limits<double>::quiet_NaN(); }

void Region::transfer(Archive& /*archive*/) {}

}  // namespace dcsweep
