#pragma once

#include "dcsweep/model.hpp"
#include "driver/task.hpp"

namespace dcsweep {

/// Throws InputError if an option is out of range.
RunSettings settings_of(const SolveOptions& options);

}  // namespace dcsweep
