// Any bounded set of linear constraints.
#pragma once

#include "regions/constraints.hpp"

namespace dcsweep {

/// Each row's columns ascend, and hold no zero. Throws as region_of() does.
RegionMaker polytope_maker(LinearConstraints constraints);

}  // namespace dcsweep
