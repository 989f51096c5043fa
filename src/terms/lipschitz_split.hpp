#pragma once

#include <memory>

#include "model/instance.hpp"

namespace dcsweep {

/// The instance's phi, split as f = L |x|^2 / 2 and g = f - phi. With `given` at zero, L is the
/// instance's smoothness(), and is found within the run's time.
std::unique_ptr<Objective> make_lipschitz_split(const Instance& instance, double given);

}  // namespace dcsweep
