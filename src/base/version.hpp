// What this program was built from.
#pragma once

#include <string>

namespace dcsweep {

/// One line with the version, commit, compiler and build type.
std::string build_description();

/// What --version prints: that line, then one for each library.
std::string version_text();

}  // namespace dcsweep
