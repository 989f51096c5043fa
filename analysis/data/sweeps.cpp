#include "analysis/data/sweeps.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "base/numbers.hpp"

namespace dcsweep::analysis {

std::string Sweep::value_of(const Dataset& data, const Record& run) const {
  if (kind == Kind::size) return std::to_string(data.problems[run.problem].n);
  if (kind == Kind::condition) {
    const std::string* value = find_condition(data.conditions[run.conditions], key);
    return value != nullptr ? *value : "";
  }
  const auto& settings = data.variants[run.variant].settings;
  return settings.contains(key) ? settings.at(key) : "";
}

std::vector<Sweep> sweeps_in(const Comparison& comparison, std::size_t least_values) {
  const Dataset& data = *comparison.data;
  std::map<std::pair<Sweep::Kind, std::string>, std::set<std::string>> found;
  for (const std::uint32_t variant : comparison.variants) {
    for (const auto& [key, value] : data.variants[variant].settings) {
      found[{Sweep::Kind::variant, key}].insert(value);
    }
  }
  // Families have starts and regions of their own, so a condition varies only within one.
  std::map<std::pair<std::string, std::string>, std::set<std::string>> by_family;
  for (const std::uint32_t index : conditions_in(comparison)) {
    for (const Condition& condition : std::span(data.conditions[index]).subspan(1)) {
      by_family[{data.conditions[index].front().value, condition.key}].insert(condition.value);
    }
  }
  for (const auto& [key, values] : by_family) {
    if (values.size() < least_values) continue;
    found[{Sweep::Kind::condition, key.second}].insert(values.begin(), values.end());
  }
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    if (row > 0 && comparison.problem(row).n == comparison.problem(row - 1).n) continue;
    found[{Sweep::Kind::size, "n"}].insert(std::to_string(comparison.problem(row).n));
  }

  std::vector<Sweep> sweeps;
  for (const auto& [key, values] : found) {
    if (values.size() < least_values) continue;
    sweeps.push_back({key.first, key.second, {values.begin(), values.end()}});
    std::ranges::stable_sort(sweeps.back().values, {}, [](const std::string& value) {
      const double number = to_number(value).value_or(NAN);
      return std::isnan(number) ? INFINITY : number;
    });
  }
  return sweeps;
}

Cell setting_cell(const std::string& value) {
  const std::optional<double> number = to_number(value);
  return number ? Cell{*number} : Cell{value};
}

}  // namespace dcsweep::analysis
