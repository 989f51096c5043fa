#pragma once

#include <string>

#include "regions/features.hpp"

namespace dcsweep {

/// What decides which variants can run on an instance.
struct Traits {
  /// Whether f and g are both quadratic.
  bool quadratic = false;
  /// Whether its objective has Abilities::phi_hessian.
  bool hessian = false;
  /// Whether it has Abilities::best_exchange, and those moves stay inside the region.
  bool exchanges = false;
  /// Whether it has Split::balanced.
  bool balanced = false;
  /// Whether Instance::smoothness() is known.
  bool smoothness = false;
  RegionFeatures region;
  /// What `auto` stands for; empty to choose by the above.
  std::string automatic;
  /// Raise it when that changes for an instance, so that its tasks get new ids, and add the old
  /// meaning to analysis/data/former_defaults.cpp.
  int automatic_version = 0;
};

}  // namespace dcsweep
