// One run of a task, with its rounding and polishing.
#pragma once

#include "driver/task.hpp"
#include "model/instance.hpp"

namespace dcsweep {

/// The point that the settings' start and seed name. Throws InputError for an unknown start.
std::vector<double> named_start(const Instance& instance, const RunSettings& settings);

/// From any point of the region, with a resolved variant. It fills in neither the metrics nor the
/// totals. `improve` takes the rounded answer to the polished one.
std::optional<Outcome> attempt(const Instance& instance, ConstSpan start,
                               const RunSettings& settings, const Control& control,
                               const std::function<Candidate(Candidate)>& improve);

}  // namespace dcsweep
