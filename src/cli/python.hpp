#pragma once

#include "cli/command.hpp"

namespace dcsweep::cli {

/// Replaces this process by an interpreter that runs the same command through the Python package.
/// Returns if that is what this process is. Throws InputError if there is no package.
void continue_in_python(const Arguments& arguments);

}  // namespace dcsweep::cli
