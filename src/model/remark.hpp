#pragma once

#include <string>
#include <string_view>

namespace dcsweep {

/// What a user should know of a run, and its word of base/flags.hpp if it has one.
struct Remark {
  std::string message;
  std::string_view flag = {};

  /// To a run's message and flags, unless those have its flag already.
  void add_to(std::string& run_message, std::string& run_flags) const;
};

}  // namespace dcsweep
