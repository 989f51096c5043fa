#include "analysis/data/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <iterator>
#include <tuple>
#include <utility>

#include "analysis/data/copies.hpp"
#include "analysis/data/edits.hpp"
#include "analysis/data/labels.hpp"
#include "analysis/data/older_versions.hpp"
#include "analysis/data/outside.hpp"
#include "analysis/data/rows.hpp"
#include "analysis/data/stopping.hpp"

namespace dcsweep::analysis {
namespace {

/// Of the copies of a task, the first that did not fail stays.
void drop_repeats(Dataset& data) {
  const auto task = [](const Record& r) {
    return std::tie(r.set, r.problem, r.conditions, r.variant);
  };
  std::ranges::stable_sort(data.records, {}, [&](const Record& record) {
    return std::pair(task(record), record.status == Status::failed);
  });
  for (std::size_t i = data.records.size(); i-- > 1;) {
    Record& before = data.records[i - 1];
    if (task(before) == task(data.records[i])) before.planned |= data.records[i].planned;
  }
  const auto repeats = std::ranges::unique(data.records, {}, task);
  if (!repeats.empty()) {
    data.warnings.push_back(fmt::format(
        "{} runs repeat a task of another store; each task counts once", repeats.size()));
  }
  data.records.erase(repeats.begin(), repeats.end());
  std::ranges::sort(data.records, {}, [](const Record& r) { return std::tie(r.store, r.row); });
}

}  // namespace

double Problem::percent_gap(double value, double best) const {
  return 100 * (maximises ? best - value : value - best) / (best == 0 ? 1 : std::abs(best));
}

double Dataset::measure(std::size_t index, const Record& record) const {
  if (index < kMetrics.size()) return record.costs[index];
  if (record.status == Status::failed) return Run::kNone;
  if (index != kGapPercent) return measures[index].at(record.id);
  const Problem& problem = problems[record.problem];
  return problem.percent_gap(measures[kValue].at(record.id), problem.best_known);
}

std::string unfinished_note(const Store& store, const std::filesystem::path& path) {
  const TaskCounts counts = store.counts();
  if (counts.remaining == 0) return {};
  return fmt::format("{} is unfinished: {} of {} tasks remain", path.string(), counts.remaining,
                     counts.planned);
}

Dataset load_stores(std::vector<std::filesystem::path> paths, bool last_job) {
  Dataset data;
  data.paths = std::move(paths);
  for (const std::filesystem::path& path : data.paths) {
    const Store& store = data.stores.emplace_back(path);
    std::vector<const JobText*>& jobs = data.jobs.emplace_back();
    for (const std::size_t job : jobs_by_recency(store)) jobs.push_back(&store.jobs()[job]);
  }
  data.history = History(data.stores);
  read_rows(data, last_job);
  settle_stopping_tests(data);
  set_older_variants_apart(data);
  if (data.stores.size() > 1) drop_repeats(data);
  set_replaced_runs_apart(data);
  set_older_instances_apart(data);
  return data;
}

Dataset load_dataset(std::vector<std::filesystem::path> paths, bool last_job) {
  const auto sheets = std::ranges::stable_partition(paths, std::not_fn(is_outside_file));
  if (sheets.size() == paths.size()) {
    throw InputError("give a store too: other solvers' runs are matched with the problems in it");
  }
  Dataset data = load_stores({paths.begin(), sheets.begin()}, last_job);
  std::vector<std::string> first;
  for (std::size_t index = 0; index < data.stores.size(); ++index) {
    std::ranges::copy(data.stores[index].warnings(), std::back_inserter(first));
    std::string note = unfinished_note(data.stores[index], paths[index]);
    if (!note.empty()) first.push_back(std::move(note));
  }
  data.warnings.insert(data.warnings.begin(), first.begin(), first.end());
  data.paths = std::move(paths);
  label_variants(data);
  join_copies(data);
  add_outside_runs(data);
  for (Named& variant : data.variants) variant.display = Labels({}, {}).of(variant);
  return data;
}

}  // namespace dcsweep::analysis
