#include "analysis/data/selection.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <limits>
#include <map>
#include <set>

#include "base/numbers.hpp"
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

}  // namespace

std::vector<bool> match_names(const std::string& option, const std::vector<std::string>& entries,
                              const std::vector<Named>& names) {
  std::vector<bool> chosen(names.size(), entries.empty());
  for (const std::string& entry : entries) {
    // A name may itself hold a comma.
    if (mark(entry, names, chosen)) continue;
    for (const std::string_view pattern : split(entry, ',')) {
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
  if (data.records.empty()) throw InputError("no run passes all of the filters together");
}

void loosen(Dataset& data, double gap) {
  std::size_t looser = 0;
  for (Record& run : data.records) {
    if (run.status == Status::failed) continue;
    const std::vector<Iteration> trace = data.stores[run.store].trace(run.row);
    const auto end = std::ranges::find_if(trace, [&](const auto& it) { return it.dc_gap < gap; });
    if (end == trace.end()) {
      looser += run.solved ? 1 : 0;
      continue;
    }
    if (run.solved && end + 1 == trace.end()) continue;
    run.solved = true;
    run.costs = {static_cast<double>(end - trace.begin() + 1), end->seconds,
                 static_cast<double>(end->lmo_calls)};
  }
  if (looser > 0) {
    data.warnings.push_back(fmt::format(
        "{} runs converged with a DC gap of {} or more, and stay solved: the threshold can only "
        "be loosened",
        looser, gap));
  }
}

}  // namespace dcsweep::analysis
