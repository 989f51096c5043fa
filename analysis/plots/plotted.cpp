#include "analysis/plots/plotted.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "analysis/data/selection.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

bool is_first_seed(const Comparison& comparison, std::size_t row) {
  return row == 0 || comparison.problem(row - 1).instance != comparison.problem(row).instance ||
         comparison.conditions(row - 1) != comparison.conditions(row);
}

void add_rows(std::span<const Comparison> comparisons, const std::vector<Named>& instances,
              const std::string& entry, std::vector<std::set<std::size_t>>& rows) {
  const std::size_t colon = entry.rfind(':');
  std::optional<std::uint64_t> seed;
  if (colon != entry.npos && std::ranges::count(instances, entry, &Named::name) == 0) {
    try {
      seed = parse_seed(entry.substr(colon + 1));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--plot: {}", error.what()));
    }
  }
  const auto matched = match_names("--plot", {seed ? entry.substr(0, colon) : entry}, instances);
  bool any = false;
  for (std::size_t set = 0; set < comparisons.size(); ++set) {
    for (std::size_t row = 0; row < comparisons[set].size(); ++row) {
      const Problem& problem = comparisons[set].problem(row);
      if (seed ? problem.seed != *seed && !problem.any_seed : !is_first_seed(comparisons[set], row))
        continue;
      if (!is_first_seed(comparisons[set], row) &&
          comparisons[set].problem(row - 1).seed == problem.seed)
        continue;
      const auto name = std::ranges::lower_bound(instances, problem.instance, {}, &Named::name);
      if (!matched[name - instances.begin()]) continue;
      rows[set].insert(row);
      any = true;
    }
  }
  if (!any) {
    throw InputError(fmt::format("--plot {}: not every variant has run that seed", quote(entry)));
  }
}

}  // namespace

std::vector<std::vector<std::size_t>> rows_to_plot(std::span<const Comparison> comparisons,
                                                   const std::vector<std::string>& entries) {
  std::set<std::string> names;
  for (const Comparison& comparison : comparisons) {
    for (std::size_t row = 0; row < comparison.size(); ++row) {
      names.insert(comparison.problem(row).instance);
    }
  }
  std::vector<Named> instances;
  instances.reserve(names.size());
  for (const std::string& name : names) instances.push_back({name, name});
  std::vector<std::set<std::size_t>> rows(comparisons.size());
  for (const std::string& entry : entries) {
    if (!instances.empty()) add_rows(comparisons, instances, entry, rows);
  }

  std::vector<std::vector<std::size_t>> result;
  for (std::size_t set = 0; set < comparisons.size(); ++set) {
    result.emplace_back(rows[set].begin(), rows[set].end());
    if (!entries.empty() || comparisons[set].size() == 0) continue;
    std::size_t row = comparisons[set].size() - 1;
    while (!is_first_seed(comparisons[set], row)) --row;
    result.back().push_back(row);
  }
  return result;
}

}  // namespace dcsweep::analysis
