// The best of several runs on one instance.
#pragma once

#include "driver/task.hpp"

namespace dcsweep {

/// The first run is the one that the task would make alone, cut short if the budget demands it, or
/// else what the instance's Discrete::Tactics say. The later ones start from good answers where the
/// instance has discrete ones, and otherwise from random vertices. A checkpoint holds the search
/// and the run at hand.
std::optional<Outcome> search(const Instance& instance, const RunSettings& settings,
                              const Control& control);

}  // namespace dcsweep
