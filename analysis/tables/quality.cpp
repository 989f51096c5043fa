#include "analysis/tables/quality.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/data/traces.hpp"
#include "analysis/statistics.hpp"

namespace dcsweep::analysis {
namespace {

constexpr double kRounding = 1e-14;

}  // namespace

std::vector<double> excesses(const Comparison& comparison, std::size_t row, std::size_t measure) {
  const double sign = measure == kValue && comparison.problem(row).maximises ? -1 : 1;
  std::vector<double> values(comparison.width());
  double best = Run::kNone, worst = Run::kNone;
  for (std::size_t column = 0; column < values.size(); ++column) {
    values[column] = sign * comparison.measure(measure, row, column);
    if (!std::isfinite(values[column])) continue;
    best = std::fmin(best, values[column]);
    worst = std::fmax(worst, values[column]);
  }
  // Where the optimum is 0, only the earlier objectives tell rounding from a real difference.
  double rounding = 0;
  for (std::size_t column = 0; worst - best > std::abs(best) / 2 && column < values.size();
       ++column) {
    if (values[column] != best && values[column] != worst) continue;
    visit_trace(*comparison.data, *comparison.runs(row)[column], [&](const Moment& first) {
      if (std::isfinite(first.objective))
        rounding = std::max(rounding, kRounding * std::abs(first.objective));
      return false;
    });
  }
  const double scale = std::abs(best) > rounding ? std::abs(best) : worst - best;
  for (double& value : values) {
    const double above = value - best;
    value = above >= 0 && above <= rounding ? 0 : above / scale;
  }
  return values;
}

Table excess_table(const Comparison& comparison, std::size_t measure) {
  std::vector<std::vector<double>> excess(comparison.width());
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const std::vector<double> values = excesses(comparison, row, measure);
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
    if (values.empty() && comparison.size() > 0 &&
        comparison.data->is_outside(*comparison.runs(0)[column]))
      continue;
    table.rows.push_back(
        {comparison.name_cell(column),
         {std::ssize(values)},
         {std::ranges::count_if(values, [](double value) { return value <= kSameObjective; })},
         {median(values)},
         {mean(values)},
         {values.empty() ? Run::kNone : std::ranges::max(values)}});
  }
  return table;
}

}  // namespace dcsweep::analysis
