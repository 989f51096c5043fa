#include "analysis/data/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "analysis/data/copies.hpp"
#include "analysis/data/edits.hpp"
#include "base/text.hpp"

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
        .origin = static_cast<std::uint32_t>(run.origin),
        .row = row,
        .seed = run.seed,
        .status = run.status,
        .solved = run.status == Status::converged,
        .planned = planned,
        .costs = {static_cast<double>(run.iterations), run.seconds,
                  static_cast<double>(run.lmo_calls)},
        .objective = run.objective,
        .qap_cost = run.qap_cost,
        .polished_cost = run.polished_cost};
    data_.records.push_back(record);
  }

  /// Call once all rows are in.
  void label_variants() {
    std::map<std::string, int> uses;
    for (const Named& variant : data_.variants) ++uses[variant.name];
    for (const auto& [signature, index] : variants_) {
      Named& variant = data_.variants[index];
      variant.signature = signature;
      variant.label = variant.name;
      if (uses[variant.name] > 1) variant.label += fmt::format(" [{}]", signature);
    }
    for (const auto& [name, count] : uses) {
      if (count == 1) continue;
      data_.warnings.push_back(
          fmt::format("variant {} was run with {} different settings, which are kept apart",
                      quote(name), count));
    }
  }

 private:
  std::uint32_t problem_of(const Run& run) {
    const std::string key = fmt::format("{} {} {}", run.seed, run.start, run.content);
    const std::uint32_t index = intern(problems_, key, data_.problems, [&] {
      return Problem{run.family,  run.instance, run.n,        run.seed,
                     run.content, run.start,    data_of(run), !run.file.empty()};
    });
    // A later job may have known a better solution.
    double& best_known = data_.problems[index].best_known;
    best_known = std::fmin(best_known, run.best_known);
    return index;
  }

  std::uint32_t conditions_index(const Run& run) {
    // Most rows are like the one before, and spelling out conditions is slow.
    const auto key = [](const Run& r) {
      const Limits& l = r.limits;
      return std::tie(r.content, r.start, l.tolerance, l.relative_tolerance, l.max_outer,
                      l.max_inner, l.time_limit);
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
  std::unordered_map<std::string, std::uint32_t> sets_, problems_, instances_, variants_;
  std::map<Conditions, std::uint32_t> conditions_;
  Run previous_;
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

Dataset load_dataset(const std::vector<std::filesystem::path>& paths) {
  Dataset data;
  data.paths = paths;
  Loader loader(data);
  for (std::size_t index = 0; index < paths.size(); ++index) {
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
  if (paths.size() > 1) drop_repeats(data);
  set_replaced_runs_apart(data);
  join_copies(data);
  return data;
}

}  // namespace dcsweep::analysis
