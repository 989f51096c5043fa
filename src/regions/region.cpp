#include "regions/region.hpp"

#include <limits>

#include "numeric/kernels.hpp"

namespace dcsweep {

double Region::gap(ConstSpan direction, ConstSpan x, const Atom& vertex) {
  return dot(direction, x) - dot(vertex, direction);
}

double Region::violation(ConstSpan /*x*/) const { return std::numeric_limits<double>::quiet_NaN(); }

void Region::transfer(Archive& /*archive*/) {}

}  // namespace dcsweep
