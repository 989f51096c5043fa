#include "sweep/filter.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/definition.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/versions.hpp"
#include "base/words.hpp"
#include "job/limit_keys.hpp"
#include "store/named_columns.hpp"
#include "store/variant_details.hpp"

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
  names.insert(names.end(), {"start", "start_seed", "region", "flags", "text"});
  for (const LimitKey& limit : limit_keys()) names.emplace_back(limit.name);
  return names;
}

/// Every parameter, set or at its default, by its role and name. The region's name is one too.
std::map<std::pair<std::string, std::string>, std::string> parameters_of(const Details& details) {
  std::map<std::pair<std::string, std::string>, std::string> all;
  for (const auto& [key, value] : parse_settings_text(details.instance_settings)) {
    const bool of_family = versions::kind_of(key) == "family";
    all[{of_family ? "parameter" : "region", std::string(versions::name_of(key))}] = value.text;
  }
  for (const std::string* list : {&details.variant_defaults, &details.variant_settings}) {
    for (const auto& [key, value] : parse_settings_text(*list)) all[{"variant", key}] = value.text;
  }
  return all;
}

/// Calls visit(parameters_of()) for enough of the job's tasks to meet every name and value.
void for_each_choice(const Job& job, const auto& visit) {
  Details details;
  for (const JobInstance& instance : job.instances) {
    if (std::exchange(details.instance_settings, instance.info.settings) == instance.info.settings)
      continue;
    visit(parameters_of(details));
  }
  for (const JobVariant& variant : job.variants) {
    record_variant(variant.variant, details);
    visit(parameters_of(details));
  }
}

/// The job's names and values that hold a comma, in lower case.
std::set<std::string> words_with_commas(const Job& job) {
  std::set<std::string> words;
  const auto add = [&](const std::string& word) {
    if (word.find(',') != word.npos) words.insert(to_lower(word));
  };
  for (const JobSet& set : job.sets) add(set.name);
  for (const JobVariant& variant : job.variants) add(variant.name);
  for (const JobInstance& instance : job.instances) {
    add(instance.info.name);
    add(instance.spec.family);
  }
  for_each_choice(job, [&](const auto& parameters) {
    for (const auto& entry : parameters) add(entry.second);
  });
  return words;
}

/// All that the row has under this name: a column, and any parameters.
std::vector<std::string> values_of(const std::string& column, const Run& run,
                                   const TaskFilter::Stored& stored) {
  if (column == "status") return {std::string(stored.status)};
  std::vector<std::string> values;
  if (column == "text" && stored.text_changed) values.emplace_back("changed");
  if (column == "flags" && !stored.flags.empty()) {
    for (const std::string_view word : split(stored.flags, ' ')) values.emplace_back(word);
  }
  for_each_column(run, [&]<class Field>(const char* name, const Field& field) {
    if (column != name) return;
    if constexpr (std::is_same_v<Field, TaskId> || std::is_same_v<Field, Status>) {
      values.emplace_back(to_string(field));
    } else {
      values.push_back(fmt::to_string(field));
    }
  });
  if (std::ranges::count(name_columns(), column) > 0) return values;

  const auto add = [&](std::string_view role, const std::string& name, const std::string& value) {
    const std::string bare = bare_name(name);
    if (bare_name(column) == bare || bare_name(column) == std::string(role) + bare)
      values.push_back(value);
  };
  for (const auto& [key, value] : parameters_of(run.details)) add(key.first, key.second, value);
  // A job may spell out what the details leave open, such as header = "auto".
  for (const auto& [key, value] : parse_settings_text(run.parameters))
    add("parameter", key, value.text);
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

TaskFilter::TaskFilter(std::string_view text, const Job& job) : text_(text) {
  if (to_lower(trim(text)) == "all") return;
  for (const std::string_view term : split_list(text, words_with_commas(job))) add(term);
  check_columns(job);
}

void TaskFilter::add(std::string_view text) {
  Term term{"", to_lower(trim(text))};
  if (const std::size_t equals = text.find('='); equals < text.find('(')) {
    term = {to_lower(trim(text.substr(0, equals))), to_lower(trim(text.substr(equals + 1)))};
    if (term.column == "size") term.column = "n";
    std::ranges::replace(term.column, '-', '_');
    term.written = term.pattern;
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
  for_each_choice(job, [&](const auto& parameters) {
    for (const auto& [key, value] : parameters)
      names.insert({key.second, key.first + "_" + key.second});
  });
  for (const JobInstance& instance : job.instances) {
    for (const auto& entry : instance.spec.parameters)
      names.insert({entry.first, "parameter_" + entry.first});
    for (const auto& entry : instance.spec.region_parameters)
      names.insert({entry.first, "region_" + entry.first});
  }
  std::vector<std::string> known = setting_columns();
  known.insert(known.end(), names.begin(), names.end());
  for (const Term& term : terms_) {
    if (term.column.empty() || std::ranges::count(known, bare_name(term.column), bare_name) > 0)
      continue;
    throw InputError(fmt::format("--rerun cannot choose by {}; {}", quote(term.column),
                                 suggest(term.column, known)));
  }
}

bool TaskFilter::matches(const Run& run, const Stored& stored) const {
  return std::ranges::all_of(terms_, [&](const Term& term) {
    const auto holds = [&](const std::string& column) {
      return std::ranges::any_of(values_of(column, run, stored), [&](const std::string& written) {
        const std::string value = to_lower(written);
        // A pattern such as "b*" is meant for names, and would match one task id in 16.
        if (column == "task_id" && term.column.empty()) return value == term.pattern;
        return value == term.pattern || value == term.written ||
               fnmatch(term.pattern.c_str(), value.c_str(), 0) == 0;
      });
    };
    return term.column.empty() ? std::ranges::any_of(name_columns(), holds) : holds(term.column);
  });
}

}  // namespace dcsweep
