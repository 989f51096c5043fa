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

/// As a row and its Details have them.
struct InstanceFacts {
  std::string family, settings, versions;
};
struct RunLimits {
  std::string start;
  Limits limits;
  std::int64_t starts = 1;
  double budget = 0;
  bool tests_stationarity = false;
};

/// The one list of what keeps runs apart.
Conditions conditions_of(const InstanceFacts& instance, const RunLimits& run);

/// Null if there is none of that key.
const std::string* find_condition(const Conditions& conditions, std::string_view key);

/// As conditions spell it.
std::string text_of(const NamedValue& value);

/// Whether two texts are the same word in any letter case, or the same number.
bool same_setting(std::string_view a, std::string_view b);

/// For each of the `chosen` indices into `all`, such as "k=2 max_outer=200": its conditions of
/// these `kinds` on which the chosen do not agree. Runs may be pooled where this text is the same.
std::map<std::uint32_t, std::string> tell_apart(
    const std::vector<Conditions>& all, const std::set<std::uint32_t>& chosen,
    const std::set<Condition::Kind>& kinds = {Condition::Kind::family, Condition::Kind::of_family,
                                              Condition::Kind::limit});

}  // namespace dcsweep::analysis
