#include "analysis/tables/gaps.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/statistics.hpp"

namespace dcsweep::analysis {
namespace {

/// One variant's runs on an instance or a family.
struct Gaps {
  std::vector<double> rounded_values, values, rounded, polished;
  std::int64_t runs = 0;

  void add(const Problem& problem, double before, double after) {
    runs += std::isnan(before) && std::isnan(after) ? 0 : 1;
    if (!std::isnan(before)) rounded.push_back(problem.percent_gap(before, problem.best_known));
    if (!std::isnan(after)) polished.push_back(problem.percent_gap(after, problem.best_known));
    if (!std::isnan(before)) rounded_values.push_back(before);
    if (!std::isnan(after)) values.push_back(after);
  }
};

struct GapGroup {
  const Problem* problem = nullptr;
  /// What follows its name, where conditions differ.
  std::string suffix;
  std::vector<Gaps> variants;
};

std::string family_of(const std::string& instance) {
  const std::string letters = instance.substr(0, instance.find_first_of("0123456789-_."));
  return letters.empty() ? "other" : letters;
}

Table instance_table(const Comparison& comparison, std::vector<GapGroup> instances,
                     const GapColumns& columns) {
  std::ranges::stable_sort(instances, natural_less,
                           [](const GapGroup& group) { return group.problem->instance; });
  Table table{{{"instance", "instance"},
               {"best_known", "best known", 8},
               {"variant", "variant"},
               {"runs", "runs"},
               {columns.rounded_value, "rounded", 8},
               {columns.rounded + "gap_percent", "its gap %"},
               {columns.polished + "gap_percent", "final gap %"},
               {"value", "final", 8}},
              {},
              2};
  for (const auto& [problem, suffix, variants] : instances) {
    for (std::size_t column = 0; column < variants.size(); ++column) {
      const Gaps& gaps = variants[column];
      table.rows.push_back({{problem->instance + suffix},
                            {problem->best_known},
                            comparison.name_cell(column),
                            {gaps.runs},
                            {mean(gaps.rounded_values)},
                            {mean(gaps.rounded)},
                            {mean(gaps.polished)},
                            {mean(gaps.values)}});
    }
  }
  return table;
}

void add_family(Table& table, const Comparison& comparison, const std::string& name,
                const std::vector<Gaps>& variants) {
  for (std::size_t column = 0; column < variants.size(); ++column) {
    const Gaps& gaps = variants[column];
    table.rows.push_back({{name},
                          comparison.name_cell(column),
                          {gaps.runs},
                          {mean(gaps.rounded)},
                          {median(gaps.rounded)},
                          {mean(gaps.polished)},
                          {median(gaps.polished)}});
  }
}

}  // namespace

GapTables gap_tables(const Comparison& comparison, const GapColumns& columns) {
  const auto counts = [&](std::size_t row) {
    const auto fits = [&](const Record* run) {
      return !std::isnan(comparison.data->measure(columns.before, *run));
    };
    return !std::isnan(comparison.problem(row).best_known) &&
           std::ranges::any_of(comparison.runs(row), fits);
  };
  const std::size_t width = comparison.width();
  std::vector<GapGroup> instances;
  std::map<std::string, std::vector<Gaps>> families;
  std::map<std::string, std::vector<Gaps>> all;
  std::set<std::uint32_t> used;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    if (counts(row)) used.insert(comparison.conditions(row));
  }
  const auto conditions = tell_apart(comparison.data->conditions, used);
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const Problem& problem = comparison.problem(row);
    if (!counts(row)) continue;
    const std::string& text = conditions.at(comparison.conditions(row));
    const std::string suffix = text.empty() ? "" : " [" + text + "]";
    if (instances.empty() || instances.back().suffix != suffix ||
        instances.back().problem->content != problem.content ||
        instances.back().problem->best_known != problem.best_known) {
      instances.push_back({&problem, suffix, std::vector<Gaps>(width)});
    }
    auto& family = families.try_emplace(family_of(problem.instance) + suffix, width).first->second;
    auto& whole = all.try_emplace("all" + suffix, width).first->second;
    for (std::vector<Gaps>* group : {&instances.back().variants, &family, &whole}) {
      for (std::size_t column = 0; column < width; ++column) {
        (*group)[column].add(problem, comparison.measure(columns.before, row, column),
                             comparison.measure(columns.after, row, column));
      }
    }
  }
  Table by_family{{{"family", "family"},
                   {"variant", "variant"},
                   {"runs", "runs"},
                   {columns.rounded + "mean_gap_percent", "rounded: mean %"},
                   {columns.rounded + "median_gap_percent", "median %"},
                   {columns.polished + "mean_gap_percent", "final: mean %"},
                   {columns.polished + "median_gap_percent", "median %"}},
                  {},
                  1};
  for (const auto& [name, variants] : families) add_family(by_family, comparison, name, variants);
  if (families.size() > all.size()) {
    for (const auto& [name, variants] : all) add_family(by_family, comparison, name, variants);
  }
  return {instance_table(comparison, std::move(instances), columns), std::move(by_family)};
}

}  // namespace dcsweep::analysis
