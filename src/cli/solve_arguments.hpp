// The instance and the settings that `solve` is given.
#pragma once

#include "cli/command.hpp"
#include "families/catalog.hpp"

namespace dcsweep::cli {

std::vector<Option> instance_options();
InstanceSpec read_instance_spec(const Arguments& arguments);

std::vector<Option> settings_options();
/// All but the start, which only an instance can check.
RunSettings read_run_settings(const Arguments& arguments);

/// The family's, from --parameter.
Settings read_parameters(const Arguments& arguments);

}  // namespace dcsweep::cli
