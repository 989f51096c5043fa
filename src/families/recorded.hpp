// What a row records of the definitions behind its instance, and of their settings.
#pragma once

#include "families/family.hpp"

namespace dcsweep {

/// In `instance_settings`, the region's name has this key, and its parameters this prefix.
constexpr const char* kRegionKey = "region";
/// The name of a region that comes with the data, or that a user's model chooses.
constexpr const char* kOwnRegion = "own";

/// Adds a family's parameters as "family.NAME". A built-in one that is left open is left out, so
/// that a reader can gain an option.
void record_parameters(const Definition& family, const Settings& parameters, Settings& settings);

/// Sets InstanceInfo::settings and InstanceInfo::versions. `spec` has all the family's parameters.
void record_definitions(const Family& family, const InstanceSpec& spec, InstanceInfo& info);

}  // namespace dcsweep
