// How a row names the definitions that made it: "family.fit=user2 method.PG=v1".
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "base/definition.hpp"

namespace dcsweep::versions {

/// What `auto` stands for has a version of its own, under this key.
constexpr const char* kAutomatic = "method.auto";
/// A user's definition in a store of format 1 or 2, whose version only the task's id holds.
constexpr const char* kUnknown = "user";

inline std::string key(std::string_view kind, std::string_view name) {
  return std::string(kind).append(".").append(name);
}
inline std::string_view kind_of(std::string_view key) { return key.substr(0, key.find('.')); }
inline std::string_view name_of(std::string_view key) { return key.substr(key.find('.') + 1); }

/// Whether the definition is of the variant, and not of the instance.
inline bool is_of_variant(std::string_view key) {
  return kind_of(key) == "method" || kind_of(key) == "part";
}

inline std::string of_user(int version) { return kUnknown + std::to_string(version); }
inline bool is_users(std::string_view version) { return version.starts_with(kUnknown); }

/// "2" for "user2" and for "v2"; empty if it is not known.
inline std::string_view number_of(std::string_view version) {
  return version.substr(std::min(version.find_first_of("-0123456789"), version.size()));
}

/// What the first release had built in has no version, and is left out.
inline void add(std::string_view kind, const Definition& definition, Settings& all) {
  if (definition.source == Definition::Source::user) {
    all[key(kind, definition.name)] = of_user(definition.version);
  } else if (definition.version > 0) {
    all[key(kind, definition.name)] = "v" + std::to_string(definition.version);
  }
}

}  // namespace dcsweep::versions
