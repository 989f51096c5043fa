#include "analysis/data/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

using Kind = Condition::Kind;

struct Content {
  std::string_view version, data, region;
};

/// Task ids rest on InstanceInfo::content, so its forms are fixed: "NAME REGION", "qap-N",
/// "qap HASH HASH", "file HASH REGION" and "user FAMILY VERSION NAME-OR-HASH REGION". The column
/// `region` will not do, as it leaves out defaults.
Content parse_content(const Run& run) {
  std::string_view rest = run.content;
  const auto take = [&](std::size_t length) {
    const std::string_view part = rest.substr(0, length);
    rest.remove_prefix(std::min(part.size() + 1, rest.size()));
    return part;
  };
  if (run.family == "qap") return {{}, rest, {}};
  Content content;
  std::size_t name = 0;
  if (is_users_family(run.content)) {
    take(std::string_view("user ").size() + run.family.size());
    content.version = take(rest.find(' '));
    if (run.file.empty()) name = run.family.size();
  } else if (run.family == "file") {
    take(rest.find(' '));
  }
  content.data = take(rest.find(' ', name));
  content.region = rest;
  return content;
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
  if (!content.region.empty()) add_region(content.region, conditions);
  conditions.push_back({Kind::of_family, "start", run.start});
  const auto limit = [&](const char* key, auto value) {
    conditions.push_back({Kind::limit, key, fmt::to_string(static_cast<double>(value))});
  };
  limit("tolerance", run.limits.tolerance);
  limit("relative_tolerance", run.limits.relative_tolerance);
  limit("max_outer", run.limits.max_outer);
  limit("max_inner", run.limits.max_inner);
  limit("time_limit", run.limits.time_limit);
  return conditions;
}

std::string data_of(const Run& run) { return std::string(parse_content(run).data); }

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
