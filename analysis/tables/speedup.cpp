#include "analysis/tables/speedup.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/statistics.hpp"

namespace dcsweep::analysis {
namespace {

std::vector<LogPair> log_pairs(const Comparison& comparison, std::size_t baseline,
                               std::size_t column, std::size_t metric, bool solved_only) {
  const auto counts = [&](const Record& run) {
    return (solved_only ? run.solved : run.status != Status::failed) &&
           std::isfinite(run.costs[metric]);
  };
  const auto cost = [&](const Record& run) {
    return std::max(run.costs[metric], kMetrics[metric].floor);
  };
  // Sets can hold one problem under several limits, and these pairs are not independent.
  std::vector<LogPair> logs;
  std::vector<double> runs;
  std::vector<std::uint32_t> places(comparison.data->problems.size(), UINT32_MAX);
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const Record& base = *comparison.runs(row)[baseline];
    const Record& run = *comparison.runs(row)[column];
    if (!counts(base) || !counts(run)) continue;
    std::uint32_t& place = places[run.problem];
    if (place == UINT32_MAX) {
      place = logs.size();
      logs.emplace_back();
      runs.push_back(0);
    }
    const double share = 1 / ++runs[place];
    logs[place] = {std::lerp(logs[place].baseline, std::log(cost(base)), share),
                   std::lerp(logs[place].variant, std::log(cost(run)), share)};
  }
  return logs;
}

}  // namespace

Table speedup_table(const Comparison& comparison, std::size_t baseline) {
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
        const auto logs = log_pairs(comparison, baseline, column, metric, solved_only);
        const Interval found = mean_log_ratio(logs);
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
