// One run on an instance, from the start to the rounded answer.
#pragma once

#include "model/instance.hpp"

namespace dcsweep {

/// The settings' variant, or the instance's default for `auto`. Throws InputError if it does not
/// suit the instance.
Variant variant_for(const InstanceInfo& info, const Variant& asked);

/// The point that the settings' start and seed name. Throws InputError for an unknown start.
std::vector<double> named_start(const Instance& instance, const RunSettings& settings);

/// As run_task(), but from any point of the region.
std::optional<Outcome> run_from(const Instance& instance, ConstSpan start,
                                const RunSettings& settings, const Control& control);

}  // namespace dcsweep
