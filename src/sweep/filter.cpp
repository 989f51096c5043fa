#include "sweep/filter.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <set>

#include "base/definition.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "job/limit_keys.hpp"
#include "store/named_columns.hpp"

namespace dcsweep {
namespace {

/// Those that a term without a column tries.
const std::vector<std::string>& name_columns() {
  static const std::vector<std::string> names{"set",  "family",  "instance", "n",
                                              "seed", "variant", "status",   "task_id"};
  return names;
}

std::vector<std::string> setting_columns() {
  std::vector<std::string> names = name_columns();
  names.insert(names.end(), {"start", "start_seed", "region"});
  for (const LimitKey& limit : limit_keys()) names.emplace_back(limit.name);
  return names;
}

/// All that the row has under this name: a column, and any parameters.
std::vector<std::string> values_of(const std::string& column, const Run& run,
                                   std::string_view status) {
  if (column == "status") return {std::string(status)};
  std::vector<std::string> values;
  for_each_column(run, [&]<class Field>(const char* name, const Field& field) {
    if (column != name) return;
    if constexpr (std::is_same_v<Field, TaskId> || std::is_same_v<Field, Status>) {
      values.emplace_back(to_string(field));
    } else {
      values.push_back(fmt::to_string(field));
    }
  });
  if (column == "region") values.push_back(run.region.substr(0, run.region.find(' ')));
  if (std::ranges::count(name_columns(), column) > 0) return values;

  const auto add = [&](std::string_view role, const std::string& name, const std::string& value) {
    const std::string bare = bare_name(name);
    if (bare_name(column) == bare || bare_name(column) == std::string(role) + bare)
      values.push_back(value);
  };
  for (const auto& [key, value] : parse_settings_text(run.parameters))
    add("parameter", key, value.text);
  for (const auto& [key, value] : parse_settings_text(run.region)) add("region", key, value.text);
  if (!run.region_file.empty()) add("region", "file", run.region_file);
  for (const NamedValue& value : run.named) {
    add(to_string(value.role), value.name,
        value.text.empty() ? fmt::to_string(value.number) : value.text);
  }
  return values;
}

/// A number as values_of() spells it, so that "1e-3" finds 0.001 and "1m" finds 60. Any other
/// pattern stays as it is.
std::string respelt(const std::string& column, const std::string& pattern) {
  if (column.ends_with("seed") && pattern.starts_with("0x")) {
    return std::to_string(parse_seed(pattern));
  }
  if (std::ranges::count(name_columns(), column) > 0 || column.ends_with("seed")) return pattern;
  try {
    const LimitKey* limit = find_limit_key(column);
    return to_string(limit != nullptr ? limit->parse(pattern) : parse_value(pattern));
  } catch (const InputError&) {
    return pattern;
  }
}

}  // namespace

TaskFilter::TaskFilter(std::string_view text) : text_(text) {
  if (to_lower(trim(text)) == "all") return;
  // A variant's parameters, in brackets, have commas and equals signs of their own.
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
    if (text[at] != ',' || depth != 0) continue;
    add(text.substr(start, at - start));
    start = at + 1;
  }
  add(text.substr(start));
}

void TaskFilter::add(std::string_view text) {
  Term term{"", to_lower(trim(text))};
  if (const std::size_t equals = text.find('='); equals < text.find('(')) {
    term = {to_lower(trim(text.substr(0, equals))), to_lower(trim(text.substr(equals + 1)))};
    if (term.column == "size") term.column = "n";
    std::ranges::replace(term.column, '-', '_');
    term.pattern = respelt(term.column, term.pattern);
  }
  if (term.pattern.empty()) {
    throw InputError(fmt::format(
        "--rerun {} has an empty term; write it like 'instance=tai*,variant=DCA-FW', or 'all'",
        quote(text_)));
  }
  terms_.push_back(std::move(term));
}

void TaskFilter::check_columns(const Job& job) const {
  std::set<std::string> names;
  const auto add_keys = [&](const std::string& role, const Settings& settings) {
    for (const auto& entry : settings) names.insert({entry.first, role + "_" + entry.first});
  };
  for (const JobInstance& instance : job.instances) {
    add_keys("parameter", instance.spec.parameters);
    add_keys("region", instance.spec.region_parameters);
  }
  for (const JobVariant& variant : job.variants) add_keys("variant", variant.swept);
  std::vector<std::string> known = setting_columns();
  known.insert(known.end(), names.begin(), names.end());
  for (const Term& term : terms_) {
    if (term.column.empty() || std::ranges::count(known, bare_name(term.column), bare_name) > 0)
      continue;
    throw InputError(fmt::format("--rerun cannot choose by {}; {}", quote(term.column),
                                 suggest(term.column, known)));
  }
}

bool TaskFilter::matches(const Run& run, std::string_view status) const {
  return std::ranges::all_of(terms_, [&](const Term& term) {
    const auto holds = [&](const std::string& column) {
      return std::ranges::any_of(values_of(column, run, status), [&](const std::string& written) {
        const std::string value = to_lower(written);
        // A pattern such as "b*" is meant for names, and would match one task id in 16.
        if (column == "task_id" && term.column.empty()) return value == term.pattern;
        return value == term.pattern || fnmatch(term.pattern.c_str(), value.c_str(), 0) == 0;
      });
    };
    return term.column.empty() ? std::ranges::any_of(name_columns(), holds) : holds(term.column);
  });
}

}  // namespace dcsweep
