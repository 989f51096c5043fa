// The one form that all warnings take.
#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <string>
#include <string_view>

namespace dcsweep {

/// For a caller that prints the line itself, as above a progress bar.
inline std::string warning_line(std::string_view message) {
  return fmt::format("dcsweep: warning: {}", message);
}

/// A log that cannot be written is no reason to stop, so this does not throw.
inline void warn(std::string_view message) {
  std::fputs((warning_line(message) + "\n").c_str(), stderr);
}

}  // namespace dcsweep
