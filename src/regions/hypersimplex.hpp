#pragma once

#include "regions/region.hpp"

namespace dcsweep {

/// 0 <= x <= cap and sum x = total, which must be positive and at most dimension * cap.
std::unique_ptr<Region> make_hypersimplex(double cap, double total);

}  // namespace dcsweep
