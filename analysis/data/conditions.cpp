#include "analysis/data/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

using Kind = Condition::Kind;

struct Content {
  std::string_view version, region, parameters;
};

/// Task ids rest on InstanceInfo::content, so its forms are fixed. A generated instance has
/// "NAME [REGION]", a file "FAMILY HASH... [REGION]", and a user's "user FAMILY VERSION
/// NAME-OR-HASH REGION". The family's "(PARAMETERS)" may follow, and then the versions of other
/// parts. The columns `region` and `parameters` will not do, as they have only what the job spelt
/// out.
Content parse_content(const Run& run) {
  std::string_view rest = run.content;
  const auto take = [&](std::size_t length) {
    const std::string_view part = rest.substr(0, length);
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    return part;
  };
  Content content;
  std::size_t name = 0;
  if (is_users_family(run.content)) {
    take(std::string_view("user ").size() + run.family.size());
    content.version = take(rest.find(' '));
    if (run.file.empty()) name = run.family.size();
  }
  for (const std::string_view word : split(rest, ' ')) {
    if (parse_hash(word)) name = word.data() - rest.data();
  }
  take(rest.find(' ', name));
  if (!rest.starts_with('(')) content.region = take(rest.find(' '));
  content.region = content.region.substr(0, content.region.find('@'));
  if (rest.starts_with('(')) content.parameters = rest.substr(1, rest.rfind(')') - 1);
  return content;
}

/// From "key=value,key=value".
std::map<std::string, std::string> settings_in(std::string_view text) {
  std::map<std::string, std::string> settings;
  for (const std::string_view word : split(text, ',')) {
    const std::size_t sign = word.find('=');
    if (sign != word.npos) settings.emplace(word.substr(0, sign), word.substr(sign + 1));
  }
  return settings;
}

/// From "k-sparse(k=2,tau=1)".
void add_region(std::string_view region, Conditions& conditions) {
  const std::size_t open = region.ends_with(')') ? region.rfind('(') : region.npos;
  conditions.push_back({Kind::of_family, "region", std::string(region.substr(0, open))});
  if (open == region.npos) return;
  for (const auto parameter : split(region.substr(open + 1, region.size() - open - 2), ',')) {
    const std::vector<std::string_view> sides = split(parameter, '=');
    conditions.push_back({Kind::of_family, std::string(sides.front()), std::string(sides.back())});
  }
}

}  // namespace

bool is_users_family(const std::string& content) { return content.starts_with("user "); }

Conditions conditions_of(const Run& run) {
  const Content content = parse_content(run);
  Conditions conditions{{Kind::family, "family", run.family}};
  if (!content.version.empty()) {
    conditions.push_back({Kind::of_family, "version", std::string(content.version)});
  }
  // A region that comes with a file is part of the instance, like its matrix.
  if (!run.file.empty() && run.region.empty()) {
    conditions.push_back({Kind::of_family, "region", "own"});
  } else if (!content.region.empty()) {
    add_region(content.region, conditions);
  }
  std::map<std::string, std::string> parameters = settings_in(content.parameters);
  for (const NamedValue& value : run.named) {
    if (value.role == NamedValue::Role::parameter)
      parameters.try_emplace(value.name, text_of(value));
  }
  for (const auto& [key, value] : parameters) {
    const bool taken = key == "n" || find_condition(conditions, key) != nullptr;
    conditions.push_back({Kind::of_family, taken ? "parameter_" + key : key, value});
  }
  conditions.push_back({Kind::of_family, "start", run.start});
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
  conditions.push_back(
      {Kind::limit, "stop_on", run.stop_on == "stationarity" ? run.stop_on : "own"});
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
