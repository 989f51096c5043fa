#include "analysis/data/stopping.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

namespace dcsweep::analysis {
namespace {

/// For each of the conditions, the like ones with this test. Some are added.
std::vector<std::uint32_t> with_test(Dataset& data, std::size_t count, const std::string& test) {
  std::map<Conditions, std::uint32_t> known;
  for (const Conditions& conditions : data.conditions) known.try_emplace(conditions, known.size());
  std::vector<std::uint32_t> indices;
  for (std::size_t i = 0; i < count; ++i) {
    Conditions conditions = data.conditions[i];
    std::ranges::find(conditions, "stop_on", &Condition::key)->value = test;
    const auto [entry, added] = known.try_emplace(conditions, known.size());
    if (added) data.conditions.push_back(conditions);
    indices.push_back(entry->second);
  }
  return indices;
}

}  // namespace

void settle_stopping_tests(Dataset& data) {
  // What `auto` stands for differs between instances, so there each algorithm's runs must show it.
  std::vector<bool> has_used_dc_gap(data.algorithms.size());
  for (const Record& run : data.records) {
    if (!run.tests_stationarity) has_used_dc_gap[run.algorithm] = true;
  }
  const auto has_choice = [&](const Record& run) -> bool {
    const Named& variant = data.variants[run.variant];
    return variant.signature == "auto" ? has_used_dc_gap[run.algorithm] : !variant.has_one_test;
  };
  if (std::ranges::all_of(data.records, has_choice)) return;
  const std::size_t count = data.conditions.size();
  const auto own = with_test(data, count, "own"), common = with_test(data, count, "stationarity");

  // The variants that have a choice show what was asked for.
  const auto job_of = [&](const Record& run, std::uint32_t conditions) {
    return std::tuple(run.set, conditions, run.store, run.planned ? -1 : data.origin(run).job);
  };
  std::set<decltype(job_of({}, 0))> asked;
  std::set<std::uint32_t> sets_with_own;
  for (const Record& run : data.records) {
    if (has_choice(run)) asked.insert(job_of(run, run.conditions));
    if (!run.tests_stationarity) sets_with_own.insert(run.set);
  }

  std::vector<Record> records;
  records.reserve(data.records.size());
  for (const Record& run : data.records) {
    records.push_back(run);
    if (has_choice(run)) continue;
    const std::uint32_t by_own = own[run.conditions], by_common = common[run.conditions];
    if (!asked.contains(job_of(run, by_common))) {
      records.back().conditions = sets_with_own.contains(run.set) ? by_own : by_common;
      continue;
    }
    records.back().conditions = by_common;
    if (asked.contains(job_of(run, by_own))) records.emplace_back(run).conditions = by_own;
  }
  data.records = std::move(records);
}

}  // namespace dcsweep::analysis
