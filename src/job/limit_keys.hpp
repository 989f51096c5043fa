// The one table of the limits, which gives the keys of [limits], their grids and `solve`'s flags.
#pragma once

#include <span>
#include <string>

#include "driver/task.hpp"

namespace dcsweep {

struct LimitKey {
  /// As a flag it has "--" before it, and "-" for "_".
  std::string_view name;
  /// For --help: what the value is called, and what it does.
  const char* placeholder;
  const char* help;
  /// Throws InputError.
  Value (*parse)(const std::string& text);
  void (*apply)(const Value& value, RunSettings& settings);
};

std::span<const LimitKey> limit_keys();

/// Null if there is none of that name.
const LimitKey* find_limit_key(std::string_view name);

}  // namespace dcsweep
