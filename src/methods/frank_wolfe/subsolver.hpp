// Subsolvers by name. Each is a function that takes one step.
#pragma once

#include <functional>

#include "base/registry.hpp"
#include "methods/variant.hpp"

namespace dcsweep {

class Stepper;

struct Subsolver : Part {
  enum class Atoms { never, with_warm_start, always };

  /// When it keeps the point as a combination of atoms.
  Atoms atoms;
  std::function<void(Stepper&)> step;
};

Registry<Subsolver>& subsolvers();

/// For those that stay in the active set while its gap is large enough.
Parameter threshold_parameter();

}  // namespace dcsweep
