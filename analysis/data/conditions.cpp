#include "analysis/data/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "base/numbers.hpp"
#include "base/settings_text.hpp"
#include "base/versions.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

using Kind = Condition::Kind;

Conditions limits_of(const RunLimits& run) {
  Conditions conditions{{Kind::of_family, "start", run.start}};
  const auto limit = [&](const char* key, auto value) {
    conditions.push_back({Kind::limit, key, fmt::to_string(static_cast<double>(value))});
  };
  limit("tolerance", run.limits.tolerance);
  limit("relative_tolerance", run.limits.relative_tolerance);
  limit("max_outer", run.limits.max_outer);
  limit("max_inner", run.limits.max_inner);
  limit("time_limit", run.limits.time_limit);
  limit("starts", run.starts);
  limit("budget", run.budget);
  // See settle_stopping_tests().
  conditions.push_back({Kind::limit, "stop_on", run.tests_stationarity ? "stationarity" : "own"});
  return conditions;
}

}  // namespace

Conditions conditions_of(const InstanceFacts& instance, const RunLimits& run) {
  const Conditions limits = limits_of(run);
  const Settings settings = parse_settings_text(instance.settings);
  Settings used = parse_settings_text(instance.versions);
  Conditions conditions{{Kind::family, "family", instance.family}};
  // A key that is taken gets its role before it, as a column of the store does.
  const auto add = [&](std::string_view role, std::string_view name, std::string_view value) {
    const bool taken = name == "n" || find_condition(conditions, name) != nullptr ||
                       find_condition(limits, name) != nullptr;
    conditions.push_back({Kind::of_family,
                          taken ? fmt::format("{}_{}", role, name) : std::string(name),
                          std::string(value)});
  };
  if (const auto own = used.find(versions::key("family", instance.family));
      own != used.end() && versions::is_users(own->second.text)) {
    add("family", "version", versions::number_of(own->second.text));
    used.erase(own);
  }
  for (const auto& [kind, role] : {std::pair("region", "region"), {"family", "parameter"}}) {
    for (const auto& [key, value] : settings) {
      if (versions::kind_of(key) == kind) add(role, versions::name_of(key), value.text);
    }
  }
  for (const auto& [key, version] : used) {
    if (versions::is_of_variant(key)) continue;
    const std::string_view kind = versions::kind_of(key);
    // The first version goes without saying, or a grid of regions would name it for each.
    if (kind != "metric" && versions::number_of(version.text) <= "1") continue;
    add(kind, fmt::format("{}_version", kind == "metric" ? versions::name_of(key) : kind),
        versions::number_of(version.text));
  }
  conditions.insert(conditions.end(), limits.begin(), limits.end());
  return conditions;
}

const std::string* find_condition(const Conditions& conditions, std::string_view key) {
  const auto found = std::ranges::find(conditions, key, &Condition::key);
  return found == conditions.end() ? nullptr : &found->value;
}

std::string text_of(const NamedValue& value) {
  return value.text.empty() ? fmt::to_string(value.number) : value.text;
}

bool same_setting(std::string_view a, std::string_view b) {
  // A comma in a setting of ours is no decimal comma.
  if (a.find(',') != a.npos && b.find(',') != b.npos) return to_lower(a) == to_lower(b);
  const std::optional<double> number = to_sheet_number(a);
  return number ? number == to_sheet_number(b) : to_lower(a) == to_lower(b);
}

std::map<std::uint32_t, std::string> tell_apart(const std::vector<Conditions>& all,
                                                const std::set<std::uint32_t>& chosen,
                                                const std::set<Kind>& kinds) {
  // How many of the chosen have each condition: in all, and in each family.
  std::map<Condition, std::size_t> uses;
  std::map<std::string, std::map<Condition, std::size_t>> family_uses;
  for (const std::uint32_t index : chosen) {
    for (const Condition& condition : all[index]) {
      ++uses[condition];
      ++family_uses[all[index].front().value][condition];
    }
  }
  std::map<std::uint32_t, std::string> texts;
  for (const std::uint32_t index : chosen) {
    const Condition& family = all[index].front();
    std::string& text = texts[index];
    for (const Condition& condition : all[index]) {
      const bool shared = condition.kind == Kind::of_family
                              ? family_uses[family.value][condition] == uses[family]
                              : uses[condition] == chosen.size();
      if (shared || !kinds.contains(condition.kind)) continue;
      text += fmt::format("{}{}={}", text.empty() ? "" : " ", condition.key, condition.value);
    }
  }
  return texts;
}

}  // namespace dcsweep::analysis
