#include "analysis/data/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "analysis/data/copies.hpp"
#include "analysis/data/edits.hpp"
#include "analysis/data/former_defaults.hpp"
#include "analysis/data/labels.hpp"
#include "analysis/data/outside.hpp"
#include "analysis/data/stopping.hpp"
#include "base/text.hpp"
#include "driver/floor.hpp"

namespace dcsweep::analysis {
namespace {

/// The index of `key` in `list`, to which `make()` is added if the key is new.
template <class Index, class Key, class List, class Make>
std::uint32_t intern(Index& index, const Key& key, List& list, Make make) {
  const auto [entry, added] = index.try_emplace(key, list.size());
  if (added) list.push_back(make());
  return entry->second;
}

class Loader {
 public:
  explicit Loader(Dataset& data) : data_(data) {}

  void add(std::size_t store, std::size_t row, const Run& run, bool planned) {
    const Record record{
        .set = intern(sets_, run.set, data_.sets, [&] { return Named{run.set, run.set}; }),
        .problem = problem_of(run),
        .instance = intern(instances_, run.instance, data_.instances, [&] { return run.instance; }),
        .variant = variant_of(run),
        .conditions = conditions_index(run),
        .store = static_cast<std::uint32_t>(store),
        .algorithm =
            intern(algorithms_, run.algorithm, data_.algorithms, [&] { return run.algorithm; }),
        .origin = static_cast<std::uint32_t>(run.origin),
        .id = static_cast<std::uint32_t>(data_.records.size()),
        .row = row,
        .seed = run.seed,
        .status = run.status,
        .solved = run.status == Status::converged,
        .planned = planned,
        .on_grid = !run.grid_point.empty(),
        .tests_stationarity = run.stop_on == "stationarity",
        .doubtful = run.status == Status::converged && is_doubtful(run.message),
        .costs = {static_cast<double>(run.iterations), run.seconds,
                  static_cast<double>(run.lmo_calls)}};
    data_.records.push_back(record);
    former_defaults_.note(record, run);
    for (std::size_t m = kMetrics.size(); m < kGapPercent; ++m) {
      data_.measures[m].set(record.id, run.*stored_field(m));
    }
    for (const NamedValue& value : run.named) add_named(record, value);
  }

  /// Call once all rows are in.
  void label_variants() {
    rename_former_defaults();
    std::map<std::string, int> uses;
    for (const Named& variant : data_.variants) ++uses[variant.name];
    for (const auto& [signature, index] : variants_) {
      Named& variant = data_.variants[index];
      variant.signature = signature;
      variant.label = variant.name;
      if (uses[variant.name] > 1) variant.label += fmt::format(" [{}]", signature);
      add_spelt_settings(variant);
    }
    for (const auto& [name, count] : uses) {
      if (count == 1) continue;
      data_.warnings.push_back(
          fmt::format("variant {} was run with {} different settings, which are kept apart",
                      quote(name), count));
    }
  }

 private:
  void rename_former_defaults() {
    const std::vector<std::uint32_t> ids = former_defaults_.clashing();
    for (const std::uint32_t id : ids) {
      Record& record = data_.records[id];
      const std::string& algorithm = data_.algorithms[record.algorithm];
      record.variant =
          intern(variants_, algorithm, data_.variants, [&] { return Named{algorithm, algorithm}; });
    }
    if (ids.empty()) return;
    data_.warnings.push_back(fmt::format(
        "an earlier release took another algorithm for auto; its runs ({}) appear under that name",
        ids.size()));
  }

  void add_named(const Record& record, const NamedValue& value) {
    const std::size_t column = data_.named_columns.column_of(value);
    if (value.role == NamedValue::Role::variant) {
      auto& settings = data_.variants[record.variant].settings;
      if (!settings.contains(value.name)) settings[value.name] = text_of(value);
    }
    if (value.role != NamedValue::Role::metric || !value.text.empty()) return;
    const std::uint32_t index = intern(metrics_, column, data_.measures, [&] {
      const std::string& heading = data_.named_columns.all()[column].heading;
      return Measure{heading, heading};
    });
    data_.measures[index].set(record.id, value.number);
  }

  std::uint32_t problem_of(const Run& run) {
    const std::string key =
        fmt::format("{} {} {} {}", run.seed, run.start_seed, run.start, run.content);
    const std::uint32_t index = intern(problems_, key, data_.problems, [&] {
      return Problem{.family = run.family,
                     .instance = run.instance,
                     .n = run.n,
                     .seed = run.seed,
                     .content = run.content,
                     .start = run.start,
                     .from_file = !run.file.empty(),
                     .start_seed = run.start_seed};
    });
    Problem& problem = data_.problems[index];
    problem.maximises |= run.maximises();
    problem.searched |= run.starts != 1;
    // A later job may have known a better solution.
    problem.best_known = problem.maximises ? std::fmax(problem.best_known, run.best_known)
                                           : std::fmin(problem.best_known, run.best_known);
    return index;
  }

  std::uint32_t conditions_index(const Run& run) {
    // Most rows are like the one before, and spelling out conditions is slow.
    const auto key = [](const Run& r) {
      const Limits& l = r.limits;
      return std::tie(r.content, r.start, l.tolerance, l.relative_tolerance, l.max_outer,
                      l.max_inner, l.time_limit, r.stop_on, r.starts, r.budget, r.region);
    };
    if (!data_.records.empty() && key(run) == key(previous_) && run.family == previous_.family) {
      return data_.records.back().conditions;
    }
    previous_ = run;
    const Conditions conditions = conditions_of(run);
    return intern(conditions_, conditions, data_.conditions,
                  [&] { return Conditions(conditions); });
  }

  /// One algorithm is one variant, under the name that it was given last.
  std::uint32_t variant_of(const Run& run) {
    const std::uint32_t index =
        intern(variants_, run.signature, data_.variants, [] { return Named{}; });
    data_.variants[index].name = run.variant;
    return index;
  }

  Dataset& data_;
  std::unordered_map<std::string, std::uint32_t> sets_, problems_, instances_, variants_,
      algorithms_;
  std::map<std::size_t, std::uint32_t> metrics_;
  std::map<Conditions, std::uint32_t> conditions_;
  Run previous_;
  FormerDefaults former_defaults_;
};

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

std::vector<JobOutline> outline_jobs(const Store& store) {
  std::vector<JobOutline> outlines;
  for (const std::size_t job : jobs_by_recency(store)) {
    outlines.push_back(outline_job(store.jobs()[job].text));
  }
  return outlines;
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

Dataset load_dataset(std::vector<std::filesystem::path> paths) {
  const auto sheets = std::ranges::stable_partition(paths, std::not_fn(is_outside_file));
  const std::size_t stores = paths.size() - sheets.size();
  if (stores == 0) {
    throw InputError("give a store too: other solvers' runs are matched with the problems in it");
  }
  Dataset data;
  data.paths = paths;
  Loader loader(data);
  for (std::size_t index = 0; index < stores; ++index) {
    const Store& store = data.stores.emplace_back(paths[index]);
    data.records.reserve(data.records.size() + store.size());
    data.jobs.push_back(outline_jobs(store));
    store.for_each_run([&, plan = store.plan()](std::size_t row, const Run& run) {
      loader.add(index, row, run,
                 std::ranges::binary_search(plan, run.task_id, {}, &PlannedTask::task_id));
    });
    data.warnings.insert(data.warnings.end(), store.warnings().begin(), store.warnings().end());
    if (const TaskCounts counts = store.counts(); counts.remaining > 0) {
      data.warnings.push_back(fmt::format("{} is unfinished: {} of {} tasks remain",
                                          paths[index].string(), counts.remaining, counts.planned));
    }
  }
  loader.label_variants();
  settle_stopping_tests(data);
  if (stores > 1) drop_repeats(data);
  set_replaced_runs_apart(data);
  join_copies(data);
  add_outside_runs(data);
  for (Named& variant : data.variants) variant.display = literal_text(variant.label);
  return data;
}

}  // namespace dcsweep::analysis
