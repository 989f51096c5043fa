// The region with the fastest oracle that linear constraints describe.
#pragma once

#include <string>
#include <vector>

#include "formats/constraints/linear_constraints.hpp"
#include "regions/region.hpp"

namespace dcsweep {

struct ConstrainedRegion {
  /// "box", "simplex", "unit-simplex", "hypersimplex" or "polytope".
  std::string name;
  /// For a task's id: the name with a hash of the constraints and a version.
  std::string signature;
  RegionFeatures features;
  /// Cheap, and safe to call from several threads.
  RegionMaker make;
};

/// Checks the constraints, which may take a few linear programmes. Throws InputError, without a
/// file's name, if they are empty or unbounded, or need CLP and this build lacks it.
ConstrainedRegion region_of(LinearConstraints constraints);

}  // namespace dcsweep
