#include "analysis/quality.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/statistics.hpp"

namespace dcsweep::analysis {
namespace {

/// Two runs that converge to one point agree about this well.
constexpr double kSameObjective = 1e-6;

double objective_of(const Record* run) {
  return run->status == Status::failed ? Run::kNone : run->objective;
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
  for (const auto& [problem, variants] : instances) {
    for (std::size_t column = 0; column < variants.size(); ++column) {
      const Gaps& gaps = variants[column];
      table.rows.push_back({{problem->instance},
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
    double best = Run::kNone;
    for (const Record* run : comparison.runs(row)) best = std::fmin(best, objective_of(run));
    for (std::size_t column = 0; column < comparison.width(); ++column) {
      const double above = objective_of(comparison.runs(row)[column]) - best;
      if (std::isfinite(above)) excess[column].push_back(above / std::max(std::abs(best), 1.0));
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
  std::vector<Gaps> all(width);
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const Problem& problem = comparison.problem(row);
    if (std::isnan(problem.best_known)) continue;
    if (instances.empty() || instances.back().problem->content != problem.content ||
        instances.back().problem->best_known != problem.best_known) {
      instances.push_back({&problem, std::vector<Gaps>(width)});
    }
    auto& family = families.try_emplace(family_of(problem.instance), width).first->second;
    for (std::vector<Gaps>* group : {&instances.back().variants, &family, &all}) {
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
  if (families.size() > 1) add_family(by_family, comparison, "all", all);
  return {instance_table(comparison, std::move(instances)), std::move(by_family)};
}

}  // namespace dcsweep::analysis
