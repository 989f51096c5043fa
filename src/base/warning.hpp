// The one form that all warnings take.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

namespace dcsweep {

/// For a caller that prints the line itself, as above a progress bar.
inline std::string warning_line(std::string_view message) {
  return fmt::format("dcsweep: warning: {}", message);
}

inline void warn(std::string_view message) { fmt::print(stderr, "{}\n", warning_line(message)); }

}  // namespace dcsweep
