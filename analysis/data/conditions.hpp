// What may be pooled. A mean, profile or plot goes over instances, sizes and seeds; all else that
// decides a run, but for its variant, is a condition, and runs under different ones stay apart.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "store/run.hpp"

namespace dcsweep::analysis {

struct Condition {
  enum class Kind : std::uint8_t {
    family,
    /// Has a meaning only within one family, as a region has.
    of_family,
    limit
  };

  Kind kind = Kind::of_family;
  std::string key, value;

  auto operator<=>(const Condition&) const = default;
};

/// The family comes first.
using Conditions = std::vector<Condition>;

/// The one list of what keeps runs apart.
Conditions conditions_of(const Run& run);

/// Null if there is none of that key.
const std::string* find_condition(const Conditions& conditions, std::string_view key);

/// As conditions spell it.
std::string text_of(const NamedValue& value);

/// Whether two texts are the same word in any letter case, or the same number.
bool same_setting(std::string_view a, std::string_view b);

/// Whether a program registered the run's family.
bool is_users_family(const std::string& content);

/// For each of the `chosen` indices into `all`, such as "k=2 max_outer=200": its conditions of
/// these `kinds` on which the chosen do not agree. Runs may be pooled where this text is the same.
std::map<std::uint32_t, std::string> tell_apart(
    const std::vector<Conditions>& all, const std::set<std::uint32_t>& chosen,
    const std::set<Condition::Kind>& kinds = {Condition::Kind::family, Condition::Kind::of_family,
                                              Condition::Kind::limit});

}  // namespace dcsweep::analysis
