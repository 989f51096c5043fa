// One run of a task, with its rounding and polishing.
#pragma once

#include "driver/task.hpp"
#include "model/instance.hpp"

namespace dcsweep {

/// The point that the settings' start and seed name. Throws InputError for an unknown start.
std::vector<double> named_start(const Instance& instance, const RunSettings& settings);

/// From any point of the region, with a resolved variant. It fills in neither the metrics nor the
/// totals. Polishing ends early once it is `out_of_time`.
std::optional<Outcome> attempt(const Instance& instance, ConstSpan start,
                               const RunSettings& settings, const Control& control,
                               const std::function<bool()>& out_of_time);

}  // namespace dcsweep
