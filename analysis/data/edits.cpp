#include "analysis/data/edits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "base/settings_text.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

/// All of a set's runs of one instance's data under one choice of conditions share their fate.
struct Unit {
  const Problem* problem = nullptr;
  std::string_view instance;
  std::uint32_t conditions = 0;
  Recency recency;
  /// How many versions of the instance's data are more current.
  std::size_t age = 0;
  std::uint32_t set = 0;
  bool on_grid = false;
};

/// The units of one set that share their conditions and age, and are all planned or all not.
struct Batch {
  std::vector<Unit*> units;
  Recency recency;
  std::set<std::int64_t> sizes;
  std::set<std::string_view> instances;
  bool on_grid = false;

  [[nodiscard]] std::uint32_t conditions() const { return units.front()->conditions; }
  [[nodiscard]] std::size_t age() const { return units.front()->age; }
};

void find_ages(const Dataset& data, const std::vector<Unit*>& units) {
  // The content is the data's only among instances of one version, region and parameters.
  const auto source = [&](const Unit* unit) {
    Conditions own = data.conditions[unit->conditions];
    std::erase_if(own, [](const Condition& c) {
      return c.kind == Condition::Kind::limit || c.key == "start";
    });
    return std::pair(unit->instance, own);
  };
  std::map<std::pair<std::string_view, Conditions>, std::map<std::string_view, Recency>> versions;
  for (const Unit* unit : units) {
    Recency& recency = versions[source(unit)][unit->problem->content];
    recency = std::max(recency, unit->recency);
  }
  for (Unit* unit : units) {
    const auto& all = versions[source(unit)];
    unit->age = std::ranges::count_if(
        all, [&](const auto& other) { return other.second > all.at(unit->problem->content); });
  }
}

/// The most current first.
std::vector<Batch> make_batches(const std::vector<Unit*>& units) {
  std::map<std::tuple<std::uint32_t, std::size_t, bool>, Batch> by_key;
  for (Unit* unit : units) {
    Batch& batch = by_key[{unit->conditions, unit->age, unit->recency.planned}];
    batch.units.push_back(unit);
    batch.recency = std::max(batch.recency, unit->recency);
    batch.on_grid |= unit->on_grid;
    batch.sizes.insert(unit->problem->n);
    batch.instances.insert(unit->instance);
  }
  std::vector<Batch> batches;
  batches.reserve(by_key.size());
  for (auto& [key, batch] : by_key) batches.push_back(std::move(batch));
  std::ranges::sort(batches, std::greater(), &Batch::recency);
  return batches;
}

template <class Set>
bool overlap(const Set& a, const Set& b) {
  return std::ranges::any_of(a, [&](const auto& item) { return b.contains(item); });
}

bool replaces(const Dataset& data, const std::string& set, const Batch& newer, const Batch& older) {
  const Recency &a = newer.recency, &b = older.recency;
  if (newer.conditions() == older.conditions()) return false;
  const bool one_sweep = std::tie(a.planned, a.timestamp, a.started, a.store, a.job) ==
                         std::tie(b.planned, b.timestamp, b.started, b.store, b.job);
  if (one_sweep) return false;
  if (!b.planned) return overlap(newer.sizes, older.sizes);
  // Both are planned: as points of a grid, by one job with several tables of this name, or else by
  // the jobs of several stores, which may since have been merged.
  if (newer.on_grid || older.on_grid) return false;
  const auto lists_both = [&](const JobText* job) {
    return std::ranges::count(job->sets, to_lower(set),
                              [](const ListedSet& table) { return to_lower(table.set); }) > 1;
  };
  if (a.store == b.store && std::ranges::any_of(data.jobs[a.store], lists_both)) return false;
  return overlap(newer.instances, older.instances);
}

/// The set for a batch that was replaced. `differences` are from tell_apart().
std::uint32_t superseded_set(Dataset& data, const std::string& name, const Batch& batch,
                             std::string differences) {
  if (batch.age() > 0) differences += differences.empty() ? "older data" : " older data";
  if (batch.age() > 1) differences += fmt::format(" {}", batch.age());
  const std::string label = fmt::format("{} [{}]", name, differences);
  const auto index = std::ranges::find(data.sets, label, &Named::label) - data.sets.begin();
  if (index < std::ssize(data.sets)) return index;
  data.sets.push_back({name, label, true});
  const std::size_t more = batch.instances.size() - 1;
  const std::string cause =
      batch.age() == 0 ? "different limits or other settings"
                       : fmt::format("different data for {}{}", quote(*batch.instances.begin()),
                                     more > 0 ? fmt::format(" and {} more", more) : "");
  data.warnings.push_back(fmt::format(
      "set {} was run with {}; the older runs are kept apart as '{}'", quote(name), cause, label));
  return index;
}

void separate(Dataset& data, std::uint32_t set, const std::vector<Unit*>& units) {
  find_ages(data, units);
  std::set<std::uint32_t> conditions;
  for (const Unit* unit : units) conditions.insert(unit->conditions);
  const auto differences = tell_apart(data.conditions, conditions);
  const std::string name = data.sets[set].name;
  std::vector<Batch> kept;
  for (Batch& batch : make_batches(units)) {
    const bool replaced = batch.age() > 0 || std::ranges::any_of(kept, [&](const Batch& newer) {
                            return replaces(data, name, newer, batch);
                          });
    std::string text = differences.at(batch.conditions());
    // What a batch lacks, such as a metric, does not show in its differences.
    const bool looks_current = std::ranges::any_of(kept, [&](const Batch& newer) {
      if (newer.conditions() == batch.conditions()) return false;
      return std::ranges::all_of(data.conditions[batch.conditions()], [&](const Condition& own) {
        return std::ranges::count(data.conditions[newer.conditions()], own) > 0;
      });
    });
    if (batch.age() == 0 && (text.empty() || looks_current))
      text = join_labels(text, "older settings");
    const std::uint32_t home = replaced ? superseded_set(data, name, batch, text) : set;
    for (Unit* unit : batch.units) unit->set = home;
    if (!replaced) kept.push_back(std::move(batch));
  }
}

}  // namespace

Recency recency_of(const Dataset& data, const Record& run) {
  const Origin& origin = data.origin(run);
  return {run.planned, origin.timestamp, origin.started, run.store, run.row, origin.job};
}

void set_replaced_runs_apart(Dataset& data) {
  std::map<std::tuple<std::uint32_t, std::uint32_t, std::string_view>, Unit> units;
  const auto unit_of = [&](const Record& run) -> Unit& {
    return units[{run.set, run.conditions, data.problems[run.problem].content}];
  };
  for (const Record& run : data.records) {
    Unit& unit = unit_of(run);
    const Recency recency = recency_of(data, run);
    if (unit.problem != nullptr && recency < unit.recency) continue;
    unit = {&data.problems[run.problem], data.instances[run.instance], run.conditions, recency};
    unit.on_grid = run.on_grid;
  }
  std::vector<std::vector<Unit*>> by_set(data.sets.size());
  for (auto& [key, unit] : units) by_set[std::get<0>(key)].push_back(&unit);
  for (std::size_t set = 0; set < by_set.size(); ++set) {
    if (!data.sets[set].superseded) separate(data, set, by_set[set]);
  }
  for (Record& run : data.records) {
    if (data.sets[run.set].superseded) continue;
    run.set = unit_of(run).set;
    run.superseded |= data.sets[run.set].superseded;
  }
}

}  // namespace dcsweep::analysis
