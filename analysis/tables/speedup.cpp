#include "analysis/tables/speedup.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "analysis/statistics.hpp"

namespace dcsweep::analysis {
namespace {

/// Means of the pairs that belong together.
class PairGroups {
 public:
  explicit PairGroups(std::size_t keys) : places_(keys, UINT32_MAX) {}

  void add(std::size_t key, const LogPair& pair) {
    std::uint32_t& place = places_[key];
    if (place == UINT32_MAX) {
      place = means_.size();
      means_.emplace_back();
      counts_.push_back(0);
    }
    const double share = 1 / ++counts_[place];
    means_[place] = {std::lerp(means_[place].baseline, pair.baseline, share),
                     std::lerp(means_[place].variant, pair.variant, share)};
  }

  [[nodiscard]] const std::vector<LogPair>& means() const { return means_; }

 private:
  std::vector<std::uint32_t> places_;
  std::vector<LogPair> means_;
  std::vector<double> counts_;
};

/// For each problem, a number that it shares with those of the same instance: at the same seed, or
/// at any.
std::vector<std::uint32_t> number_instances(const Comparison& comparison, bool any_seed) {
  std::vector<std::uint32_t> numbers(comparison.size());
  std::map<std::pair<std::string_view, std::uint64_t>, std::uint32_t> known;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const Problem& problem = comparison.problem(row);
    const std::uint64_t seed = any_seed && !problem.seeded ? 0 : problem.seed;
    numbers[row] = known.try_emplace({problem.content, seed}, known.size()).first->second;
  }
  return numbers;
}

struct Pairs {
  std::int64_t problems = 0;
  std::vector<LogPair> independent;
};

/// Pairs are not independent where sets hold one problem under several limits, or where an instance
/// has several starts. Those are averaged first, unless there is only one instance to speak of.
Pairs log_pairs(const Comparison& comparison, const std::vector<std::uint32_t>& instances,
                std::size_t baseline, std::size_t column, std::size_t metric, bool solved_only) {
  const auto counts = [&](const Record& run) {
    return (solved_only ? run.solved : run.status != Status::failed) &&
           std::isfinite(run.costs[metric]);
  };
  const auto cost = [&](const Record& run) {
    return std::log(std::max(run.costs[metric], kMetrics[metric].floor));
  };
  const bool one_instance = instances.empty() || std::ranges::max(instances) == 0;
  std::vector<bool> seen(comparison.data->problems.size());
  Pairs pairs;
  PairGroups groups(one_instance ? seen.size() : instances.size());
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const Record& base = *comparison.runs(row)[baseline];
    const Record& run = *comparison.runs(row)[column];
    if (!counts(base) || !counts(run)) continue;
    pairs.problems += seen[run.problem] ? 0 : 1;
    seen[run.problem] = true;
    groups.add(one_instance ? run.problem : instances[row], {cost(base), cost(run)});
  }
  pairs.independent = groups.means();
  return pairs;
}

}  // namespace

Table speedup_table(const Comparison& comparison, std::size_t baseline) {
  const bool shared = std::ranges::any_of(comparison.cells, &Record::shared);
  const auto by_seed = number_instances(comparison, false);
  const auto by_file = shared ? number_instances(comparison, true) : by_seed;
  const auto is_shared = [&](std::size_t column) {
    return comparison.size() > 0 && comparison.runs(0)[column]->shared;
  };
  Table table{{{"variant", "against " + comparison.label(baseline)}, {"metric", "metric"}}, {}, 1};
  table.headings.insert(table.headings.end(), {{"pairs", "both solved"},
                                               {"speedup", "speed-up"},
                                               {"low", "low"},
                                               {"high", "high"},
                                               {"all_pairs", "all pairs"},
                                               {"all_speedup", "speed-up"},
                                               {"all_low", "low"},
                                               {"all_high", "high"},
                                               {"baseline", ""},
                                               {"independent", ""},
                                               {"all_independent", ""}});
  for (std::size_t column = 0; column < comparison.width(); ++column) {
    for (std::size_t metric = 0; column != baseline && metric < kMetrics.size(); ++metric) {
      const auto lacks = [&](std::size_t i) {
        return comparison.size() > 0 && !comparison.has(metric, i);
      };
      if (lacks(column) || lacks(baseline)) continue;
      const auto& instances = is_shared(column) || is_shared(baseline) ? by_file : by_seed;
      Row row{comparison.name_cell(column), {std::string(kMetrics[metric].key)}};
      Row last{comparison.name_cell(baseline)};
      for (const bool solved_only : {true, false}) {
        const Pairs pairs = log_pairs(comparison, instances, baseline, column, metric, solved_only);
        const Interval found = mean_log_ratio(pairs.independent);
        last.emplace_back().value = std::ssize(pairs.independent);
        row.insert(row.end(), {{pairs.problems},
                               {std::exp(found.estimate)},
                               {std::exp(found.low)},
                               {std::exp(found.high)}});
      }
      row.insert(row.end(), last.begin(), last.end());
      table.rows.push_back(std::move(row));
    }
  }
  return table;
}

}  // namespace dcsweep::analysis
