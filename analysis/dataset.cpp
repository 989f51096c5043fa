#include "analysis/dataset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

constexpr std::array kLimitKeys{"tolerance", "relative_tolerance", "max_outer", "max_inner",
                                "time_limit"};
using LimitValues = std::array<double, kLimitKeys.size()>;

LimitValues values_of(const Limits& limits) {
  return {limits.tolerance, limits.relative_tolerance, static_cast<double>(limits.max_outer),
          static_cast<double>(limits.max_inner), limits.time_limit};
}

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

  void add(std::size_t store, std::size_t row, const Run& run) {
    const Record record{
        .set = intern(sets_, run.set, data_.sets, [&] { return Named{run.set, run.set}; }),
        .problem = problem_of(run),
        .variant = variant_of(run),
        .limits = intern(limits_, values_of(run.limits), data_.limits, [&] { return run.limits; }),
        .store = static_cast<std::uint32_t>(store),
        .origin = static_cast<std::uint32_t>(run.origin),
        .row = row,
        .status = run.status,
        .solved = run.status == Status::converged,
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
      return Problem{run.family, run.instance, run.n, run.seed, run.content, run.start};
    });
    // A later job may have known a better solution.
    double& best_known = data_.problems[index].best_known;
    best_known = std::fmin(best_known, run.best_known);
    return index;
  }

  /// One algorithm is one variant, under the name that it was given last.
  std::uint32_t variant_of(const Run& run) {
    const std::uint32_t index =
        intern(variants_, run.signature, data_.variants, [] { return Named{}; });
    data_.variants[index].name = run.variant;
    return index;
  }

  Dataset& data_;
  std::unordered_map<std::string, std::uint32_t> sets_, problems_, variants_;
  std::map<LimitValues, std::uint32_t> limits_;
};

/// Of the copies of a task, the first that did not fail stays.
void drop_repeats(Dataset& data) {
  const auto task = [](const Record& r) { return std::tie(r.set, r.problem, r.limits, r.variant); };
  std::ranges::stable_sort(data.records, {}, [&](const Record& record) {
    return std::pair(task(record), record.status == Status::failed);
  });
  const auto repeats = std::ranges::unique(data.records, {}, task);
  if (!repeats.empty()) {
    data.warnings.push_back(fmt::format(
        "{} runs repeat a task of another store; each task counts once", repeats.size()));
  }
  data.records.erase(repeats.begin(), repeats.end());
  std::ranges::sort(data.records, {}, [](const Record& r) { return std::tie(r.store, r.row); });
}

/// The rows of one set under one choice of limits.
struct Batch {
  std::uint32_t limits = 0;
  std::set<std::int64_t> sizes;
  std::tuple<std::string_view, std::uint32_t, std::size_t> newest;
  /// The set that the rows move to.
  std::uint32_t set = 0;
};

/// Newer limits keep the set; older ones that cover one of the same sizes get a set of their own.
void separate_batches(Dataset& data, std::uint32_t set, std::vector<Batch*> batches) {
  std::ranges::sort(batches, std::greater(), &Batch::newest);
  std::vector<Limits> all;
  all.reserve(batches.size());
  for (const Batch* batch : batches) all.push_back(data.limits[batch->limits]);
  std::set<std::int64_t> sizes;
  for (Batch* batch : batches) {
    if (std::ranges::none_of(batch->sizes, [&](std::int64_t n) { return sizes.contains(n); })) {
      batch->set = set;
      sizes.merge(batch->sizes);
      continue;
    }
    const std::string name = data.sets[set].name;
    const std::string label =
        fmt::format("{} [{}]", name, describe_limits(data.limits[batch->limits], all));
    batch->set = data.sets.size();
    data.sets.push_back({name, label, true});
    data.warnings.push_back(
        fmt::format("set {} was run with different limits; the older runs are kept apart as {}",
                    quote(name), quote(label)));
  }
}

void separate_limits(Dataset& data) {
  std::vector<std::map<std::uint32_t, Batch>> batches(data.sets.size());
  for (const Record& record : data.records) {
    Batch& batch = batches[record.set][record.limits];
    batch.limits = record.limits;
    batch.sizes.insert(data.problems[record.problem].n);
    batch.newest = std::max(batch.newest, {data.origin(record).started, record.store, record.row});
  }
  for (std::size_t set = 0; set < batches.size(); ++set) {
    std::vector<Batch*> of_set;
    for (auto& [limits, batch] : batches[set]) of_set.push_back(&batch);
    separate_batches(data, set, of_set);
  }
  for (Record& record : data.records) record.set = batches[record.set][record.limits].set;
}

}  // namespace

Dataset load_dataset(const std::vector<std::filesystem::path>& paths) {
  Dataset data;
  data.paths = paths;
  Loader loader(data);
  for (std::size_t index = 0; index < paths.size(); ++index) {
    const Store& store = data.stores.emplace_back(paths[index]);
    data.records.reserve(data.records.size() + store.size());
    store.for_each_run([&](std::size_t row, const Run& run) { loader.add(index, row, run); });
    data.warnings.insert(data.warnings.end(), store.warnings().begin(), store.warnings().end());
    if (const TaskCounts counts = store.counts(); counts.remaining > 0) {
      data.warnings.push_back(fmt::format("{} is unfinished: {} of {} tasks remain",
                                          paths[index].string(), counts.remaining, counts.planned));
    }
  }
  loader.label_variants();
  if (paths.size() > 1) drop_repeats(data);
  separate_limits(data);
  return data;
}

std::string describe_limits(const Limits& limits, const std::vector<Limits>& all) {
  const LimitValues values = values_of(limits);
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const auto differs = [&](const Limits& other) { return values_of(other)[i] != values[i]; };
    if (std::ranges::any_of(all, differs)) {
      parts.push_back(fmt::format("{}={}", kLimitKeys[i], values[i]));
    }
  }
  return fmt::format("{}", fmt::join(parts, " "));
}

}  // namespace dcsweep::analysis
