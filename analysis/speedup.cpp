#include "analysis/speedup.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/statistics.hpp"

namespace dcsweep::analysis {
namespace {

std::vector<double> log_ratios(const Comparison& comparison, std::size_t baseline,
                               std::size_t column, std::size_t metric, bool solved_only) {
  const auto counts = [&](const Record& run) {
    return (solved_only ? run.solved : run.status != Status::failed) &&
           std::isfinite(run.costs[metric]);
  };
  const auto cost = [&](const Record& run) {
    return std::max(run.costs[metric], kMetrics[metric].floor);
  };
  std::vector<double> logs;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const Record& base = *comparison.runs(row)[baseline];
    const Record& run = *comparison.runs(row)[column];
    if (counts(base) && counts(run)) logs.push_back(std::log(cost(base) / cost(run)));
  }
  return logs;
}

}  // namespace

Table speedup_table(const Comparison& comparison, std::size_t baseline, std::uint64_t seed) {
  Table table{{{"variant", "against " + comparison.label(baseline)}, {"metric", "metric"}}, {}, 1};
  table.headings.insert(table.headings.end(), {{"pairs", "both solved"},
                                               {"speedup", "speed-up"},
                                               {"low", "low"},
                                               {"high", "high"},
                                               {"all_pairs", "all pairs"},
                                               {"all_speedup", "speed-up"},
                                               {"all_low", "low"},
                                               {"all_high", "high"},
                                               {"baseline", ""}});
  for (std::size_t column = 0; column < comparison.width(); ++column) {
    for (std::size_t metric = 0; column != baseline && metric < kMetrics.size(); ++metric) {
      Row row{{comparison.label(column)}, {std::string(kMetrics[metric].key)}};
      for (const bool solved_only : {true, false}) {
        const auto logs = log_ratios(comparison, baseline, column, metric, solved_only);
        const Interval found = bootstrap_mean(logs, seed);
        row.insert(row.end(), {{std::ssize(logs)},
                               {std::exp(found.estimate)},
                               {std::exp(found.low)},
                               {std::exp(found.high)}});
      }
      row.push_back({comparison.label(baseline)});
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

}  // namespace dcsweep::analysis
