#include "analysis/data/selection.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "analysis/data/traces.hpp"
#include "base/numbers.hpp"
#include "base/settings_text.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

/// Marks the names that `pattern` matches, and tells whether there was one.
bool mark(std::string_view pattern, const std::vector<Named>& names, std::vector<bool>& chosen) {
  const std::string lower = to_lower(pattern);
  bool any = false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string label = to_lower(names[i].label);
    if (lower == label || lower == to_lower(names[i].name) ||
        fnmatch(lower.c_str(), label.c_str(), 0) == 0) {
      chosen[i] = any = true;
    }
  }
  return any;
}

/// Which problems have a `member` that the entries match.
std::vector<bool> match_problems(const std::string& option, const std::vector<std::string>& entries,
                                 const Dataset& data, std::string Problem::* member) {
  std::map<std::string_view, std::size_t> place;
  std::vector<Named> names;
  for (const Problem& problem : data.problems) {
    const std::string& name = problem.*member;
    if (place.try_emplace(name, names.size()).second) names.push_back({name, name});
  }
  const std::vector<bool> matched = match_names(option, entries, names);
  std::vector<bool> chosen;
  chosen.reserve(data.problems.size());
  for (const Problem& problem : data.problems) chosen.push_back(matched[place[problem.*member]]);
  return chosen;
}

std::pair<std::int64_t, std::int64_t> parse_range(std::string_view text) {
  constexpr std::int64_t kMost = std::numeric_limits<std::int32_t>::max();
  const std::size_t dash = text.find('-');
  const auto bound = [&](std::string_view part, std::int64_t open) {
    return dash != text.npos && trim(part).empty() ? open : parse_count(trim(part), 0, kMost);
  };
  try {
    return {bound(text.substr(0, dash), 0),
            bound(dash == text.npos ? text : text.substr(dash + 1), kMost)};
  } catch (const InputError& error) {
    throw InputError(fmt::format("--size: {}", error.what()));
  }
}

std::set<std::int64_t> match_sizes(const std::vector<std::string>& entries, const Dataset& data) {
  std::set<std::int64_t> sizes, chosen;
  for (const Problem& problem : data.problems) sizes.insert(problem.n);
  if (entries.empty()) return sizes;
  for (const std::string& entry : entries) {
    for (const std::string_view text : split(entry, ',')) {
      const auto [least, most] = parse_range(text);
      const auto first = sizes.lower_bound(least);
      if (first == sizes.end() || *first > most) {
        throw InputError(fmt::format("--size {} matches no run; the sizes go from {} to {}",
                                     quote(text), *sizes.begin(), *sizes.rbegin()));
      }
      chosen.insert(first, sizes.upper_bound(most));
    }
  }
  return chosen;
}

/// In lower case.
std::set<std::string> values_of(const Dataset& data, const std::string& key) {
  std::set<std::string> values;
  for (const Conditions& conditions : data.conditions) {
    if (const std::string* value = find_condition(conditions, key)) values.insert(to_lower(*value));
  }
  return values;
}

void select_setting(Dataset& data, std::string_view entry) {
  const std::size_t sign = entry.find('=');
  if (sign == entry.npos) {
    throw InputError(fmt::format("--where {}: write KEY=VALUE, such as k=2", quote(entry)));
  }
  const std::string key(trim(entry.substr(0, sign)));
  std::set<std::string> keys, values;
  std::set<std::string_view> met;
  const std::vector<std::string_view> wanted =
      split_list(entry.substr(sign + 1), values_of(data, key));
  const auto passes = [&](const std::string& own_key, const std::string& value) {
    keys.insert(own_key);
    if (own_key != key) return true;
    values.insert(value);
    const auto same =
        std::ranges::find_if(wanted, [&](auto text) { return same_setting(trim(text), value); });
    if (same != wanted.end()) met.insert(*same);
    return same != wanted.end();
  };
  std::vector<bool> conditions, variants;
  for (const Conditions& own : data.conditions) {
    conditions.push_back(
        std::ranges::all_of(own, [&](const auto& c) { return passes(c.key, c.value); }));
  }
  for (const Named& variant : data.variants) {
    variants.push_back(std::ranges::all_of(
        variant.settings, [&](const auto& s) { return passes(s.first, s.second); }));
  }
  for (const std::string_view value : wanted) {
    if (met.contains(value)) continue;
    const std::set<std::string>& known = values.empty() ? keys : values;
    throw InputError(fmt::format(
        "--where {} matches no run; {}", quote(entry),
        suggest(values.empty() ? key : value, std::vector(known.begin(), known.end()))));
  }
  std::erase_if(data.records, [&](const Record& run) {
    return !conditions[run.conditions] || !variants[run.variant];
  });
}

}  // namespace

std::vector<bool> match_names(const std::string& option, const std::vector<std::string>& entries,
                              const std::vector<Named>& names) {
  std::vector<bool> chosen(names.size(), entries.empty());
  std::set<std::string> known;
  for (const Named& name : names) known.insert({to_lower(name.name), to_lower(name.label)});
  for (const std::string& entry : entries) {
    // A pattern may hold a comma too.
    if (mark(entry, names, chosen)) continue;
    for (const std::string_view pattern : split_list(entry, known)) {
      if (mark(trim(pattern), names, chosen)) continue;
      std::vector<std::string> labels(names.size());
      std::ranges::transform(names, labels.begin(), &Named::label);
      throw InputError(fmt::format("{} {} matches no run; {}", option, quote(pattern),
                                   suggest(trim(pattern), labels)));
    }
  }
  return chosen;
}

void select(Dataset& data, const Filters& filters) {
  if (data.records.empty()) return;
  const auto sets = match_names("--set", filters.sets, data.sets);
  const auto variants = match_names("--variant", filters.variants, data.variants);
  const auto families = match_problems("--family", filters.families, data, &Problem::family);
  const auto instances = match_problems("--instance", filters.instances, data, &Problem::instance);
  const auto sizes = match_sizes(filters.sizes, data);
  std::erase_if(data.records, [&](const Record& run) {
    return !(sets[run.set] && variants[run.variant] && families[run.problem] &&
             instances[run.problem] && sizes.contains(data.problems[run.problem].n));
  });
  for (const std::string& entry : filters.settings) select_setting(data, entry);
  if (data.records.empty()) throw InputError("no run passes all of the filters together");
}

std::vector<std::size_t> match_keys(const std::string& option,
                                    const std::vector<std::string>& entries,
                                    const std::vector<std::string>& keys) {
  std::vector<std::size_t> chosen;
  for (const std::string& entry : entries) {
    for (const std::string_view word : split(entry, ',')) {
      auto found = std::ranges::find(keys, trim(word));
      if (found == keys.end()) found = std::ranges::find(keys, to_lower(trim(word)), to_lower);
      if (found == keys.end()) {
        throw InputError(fmt::format("{} {} is unknown here; {}", option, quote(word),
                                     suggest(trim(word), keys)));
      }
      const std::size_t index = found - keys.begin();
      if (std::ranges::count(chosen, index) == 0) chosen.push_back(index);
    }
  }
  return chosen;
}

std::vector<std::size_t> match_measures(const Dataset& data,
                                        const std::vector<std::string>& entries) {
  std::vector<std::string> keys(data.measures.size());
  std::ranges::transform(data.measures, keys.begin(), &Measure::key);
  std::vector<std::size_t> chosen = match_keys("--measure", entries, keys);
  for (const std::size_t index : chosen) {
    const auto lacks = [&](const Record& run) { return std::isnan(data.measure(index, run)); };
    if (data.records.empty() || !std::ranges::all_of(data.records, lacks)) continue;
    throw InputError(
        fmt::format("--measure {}: none of the chosen runs has it", quote(keys[index])));
  }
  return chosen;
}

void loosen(Dataset& data, double gap) {
  std::size_t looser = 0;
  for (Record& run : data.records) {
    if (run.status == Status::failed || data.is_outside(run)) continue;
    std::optional<Moment> end;
    visit_trace(data, run, [&](const Moment& moment) {
      if (moment.dc_gap < gap) end = moment;
      return !end;
    });
    if (!end) {
      looser += run.solved ? 1 : 0;
    } else if (!run.solved || end->costs.front() < run.costs.front()) {
      run.solved = true;
      run.costs = end->costs;
    }
  }
  if (looser > 0) {
    data.warnings.push_back(fmt::format(
        "{} runs converged with a DC gap of {} or more, and stay solved: the threshold can only "
        "be loosened",
        looser, gap));
  }
}

}  // namespace dcsweep::analysis
