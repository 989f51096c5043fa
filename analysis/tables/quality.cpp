#include "analysis/tables/quality.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/statistics.hpp"

namespace dcsweep::analysis {
namespace {

/// Two runs that converge to one point agree about this well.
constexpr double kSameObjective = 1e-6;
constexpr double kRounding = 1e-14;

double objective_of(const Record* run) {
  return run->status == Status::failed ? Run::kNone : run->objective;
}

/// By how much each run of a problem ends above the best, in no unit.
std::vector<double> excesses(const Dataset& data, std::span<const Record* const> runs) {
  double best = Run::kNone, worst = Run::kNone;
  for (const Record* run : runs) {
    if (!std::isfinite(objective_of(run))) continue;
    best = std::fmin(best, run->objective);
    worst = std::fmax(worst, run->objective);
  }
  // Where the optimum is 0, only the earlier objectives tell rounding from a real difference.
  double rounding = 0;
  if (worst - best > std::abs(best) / 2) {
    for (const Record* run : runs) {
      if (run->objective != best && run->objective != worst) continue;
      const std::vector<Iteration> trace = data.stores[run->store].trace(run->row);
      if (trace.empty() || !std::isfinite(trace.front().objective)) continue;
      rounding = std::max(rounding, kRounding * std::abs(trace.front().objective));
    }
  }
  const double scale = std::abs(best) > rounding ? std::abs(best) : worst - best;
  std::vector<double> result;
  for (const Record* run : runs) {
    const double above = objective_of(run) - best;
    result.push_back(above >= 0 && above <= rounding ? 0 : above / scale);
  }
  return result;
}

/// A best known cost of 0 has no relative gap, so there each unit of cost counts as 100%.
double percent_gap(double cost, double best_known) {
  return 100 * (cost - best_known) / (best_known == 0 ? 1 : std::abs(best_known));
}

/// One variant's runs on an instance or a family.
struct Gaps {
  std::vector<double> costs, rounded, polished;

  void add(const Record& run, double best_known) {
    if (run.status == Status::failed || std::isnan(run.qap_cost)) return;
    costs.push_back(run.qap_cost);
    rounded.push_back(percent_gap(run.qap_cost, best_known));
    if (std::isnan(run.polished_cost)) return;
    polished.push_back(percent_gap(run.polished_cost, best_known));
  }
};

struct Group {
  const Problem* problem = nullptr;
  /// What follows its name, where conditions differ.
  std::string suffix;
  std::vector<Gaps> variants;
};

std::string family_of(const std::string& instance) {
  const std::string letters = instance.substr(0, instance.find_first_of("0123456789-_."));
  return letters.empty() ? "other" : letters;
}

Table instance_table(const Comparison& comparison, std::vector<Group> instances) {
  std::ranges::stable_sort(instances, natural_less,
                           [](const Group& group) { return group.problem->instance; });
  Table table{{{"instance", "instance"},
               {"best_known", "best known", 8},
               {"variant", "variant"},
               {"runs", "runs"},
               {"qap_cost", "cost", 8},
               {"gap_percent", "gap %"},
               {"polished_gap_percent", "polished %"}},
              {},
              2};
  for (const auto& [problem, suffix, variants] : instances) {
    for (std::size_t column = 0; column < variants.size(); ++column) {
      const Gaps& gaps = variants[column];
      table.rows.push_back({{problem->instance + suffix},
                            {problem->best_known},
                            {comparison.label(column)},
                            {std::ssize(gaps.costs)},
                            {mean(gaps.costs)},
                            {mean(gaps.rounded)},
                            {mean(gaps.polished)}});
    }
  }
  return table;
}

void add_family(Table& table, const Comparison& comparison, const std::string& name,
                const std::vector<Gaps>& variants) {
  for (std::size_t column = 0; column < variants.size(); ++column) {
    const Gaps& gaps = variants[column];
    table.rows.push_back({{name},
                          {comparison.label(column)},
                          {std::ssize(gaps.costs)},
                          {mean(gaps.rounded)},
                          {median(gaps.rounded)},
                          {mean(gaps.polished)},
                          {median(gaps.polished)}});
  }
}

}  // namespace

Table objective_table(const Comparison& comparison) {
  std::vector<std::vector<double>> excess(comparison.width());
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const std::vector<double> values = excesses(*comparison.data, comparison.runs(row));
    for (std::size_t column = 0; column < comparison.width(); ++column) {
      if (std::isfinite(values[column])) excess[column].push_back(values[column]);
    }
  }
  Table table{{{"variant", "variant"},
               {"runs", "runs"},
               {"best", "best"},
               {"median_excess", "median excess"},
               {"mean_excess", "mean excess"},
               {"max_excess", "largest"}},
              {}};
  for (std::size_t column = 0; column < comparison.width(); ++column) {
    const std::vector<double>& values = excess[column];
    table.rows.push_back(
        {{comparison.label(column)},
         {std::ssize(values)},
         {std::ranges::count_if(values, [](double value) { return value <= kSameObjective; })},
         {median(values)},
         {mean(values)},
         {values.empty() ? Run::kNone : std::ranges::max(values)}});
  }
  return table;
}

QapGaps qap_gaps(const Comparison& comparison) {
  const std::size_t width = comparison.width();
  std::vector<Group> instances;
  std::map<std::string, std::vector<Gaps>> families;
  std::map<std::string, std::vector<Gaps>> all;
  std::set<std::uint32_t> used;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    if (!std::isnan(comparison.problem(row).best_known)) used.insert(comparison.conditions(row));
  }
  const auto conditions = tell_apart(comparison.data->conditions, used);
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const Problem& problem = comparison.problem(row);
    if (std::isnan(problem.best_known)) continue;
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
        (*group)[column].add(*comparison.runs(row)[column], problem.best_known);
      }
    }
  }
  Table by_family{{{"family", "family"},
                   {"variant", "variant"},
                   {"runs", "runs"},
                   {"mean_gap_percent", "mean %"},
                   {"median_gap_percent", "median %"},
                   {"polished_mean_gap_percent", "polished %"},
                   {"polished_median_gap_percent", "its median"}},
                  {},
                  1};
  for (const auto& [name, variants] : families) add_family(by_family, comparison, name, variants);
  if (families.size() > all.size()) {
    for (const auto& [name, variants] : all) add_family(by_family, comparison, name, variants);
  }
  return {instance_table(comparison, std::move(instances)), std::move(by_family)};
}

}  // namespace dcsweep::analysis
