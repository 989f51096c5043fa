// The best of several runs on one instance.
#pragma once

#include "driver/task.hpp"

namespace dcsweep {

/// The first run is the one that the task would make alone, cut short if the budget demands it. The
/// later ones start from perturbations of good answers where the instance has discrete ones, and
/// otherwise from random vertices. A checkpoint holds the search and the run at hand.
std::optional<Outcome> search(const Instance& instance, const RunSettings& settings,
                              const Control& control);

}  // namespace dcsweep
