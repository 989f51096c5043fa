#include "analysis/data/caveats.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

namespace dcsweep::analysis {
namespace {

/// The labels of the chosen variants, as a list for people.
std::string variants_with(const Comparison& comparison, const std::set<std::uint32_t>& chosen) {
  constexpr std::size_t kMostNames = 6;
  std::vector<std::string> names;
  for (std::size_t column = 0; column < comparison.width() && names.size() < kMostNames; ++column) {
    if (chosen.contains(comparison.variants[column]))
      names.push_back(one_line(comparison.label(column)));
  }
  if (chosen.size() > kMostNames)
    names.push_back(fmt::format("{} more", chosen.size() - kMostNames));
  return fmt::format("{}", fmt::join(names, ", "));
}

void note_stopping_tests(const Comparison& comparison, std::vector<std::string>& notes) {
  std::set<std::uint32_t> stationarity, own;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    const auto runs = comparison.runs(row);
    const auto ours = [&](const Record* run) { return !comparison.data->is_outside(*run); };
    const auto tested = std::ranges::count_if(runs, &Record::tests_stationarity);
    if (tested == 0 || tested == std::ranges::count_if(runs, ours)) continue;
    for (const Record* run : runs) {
      if (ours(run)) (run->tests_stationarity ? stationarity : own).insert(run->variant);
    }
  }
  if (own.empty()) return;
  notes.push_back(fmt::format(
      "the runs stopped on different tests, so their costs are not for the same work: {} on "
      "stationarity, and {} on the method's own (for DCA, the DC gap). Set stop_on = "
      "\"stationarity\" in the job's limits for one test",
      variants_with(comparison, stationarity), variants_with(comparison, own)));
}

void note_left_out(const Comparison& comparison, std::vector<std::string>& notes) {
  if (comparison.left_out == 0) return;
  const auto fewest = std::ranges::min_element(comparison.unused_runs);
  notes.push_back(
      fmt::format("{} of {} problems left out, as not every variant has finished them; {} lacks {}",
                  comparison.left_out, comparison.left_out + comparison.size(),
                  one_line(comparison.label(fewest - comparison.unused_runs.begin())),
                  comparison.left_out - *fewest));
}

void note_doubts(const Comparison& comparison, std::vector<std::string>& notes) {
  std::set<std::uint32_t> variants;
  for (const Record* run : comparison.cells) {
    if (run->doubtful) variants.insert(run->variant);
  }
  if (variants.empty()) return;
  notes.push_back(
      fmt::format("{} of {} converged runs may be far from stationary, and count as solved ({}); "
                  "their messages "
                  "in runs.csv say what to set",
                  std::ranges::count_if(comparison.cells, &Record::doubtful),
                  std::ranges::count(comparison.cells, Status::converged, &Record::status),
                  variants_with(comparison, variants)));
}

void note_flags(const Comparison& comparison, std::vector<std::string>& notes) {
  const auto first = std::ranges::find_if(comparison.cells, &Record::flagged);
  if (first == comparison.cells.end()) return;
  const Run run = comparison.data->stores[(*first)->store].run((*first)->row);
  notes.push_back(fmt::format(
      "{} of {} runs have a warning, which the columns flags and message of runs.csv give; for {} "
      "on {} it is: {}",
      std::ranges::count_if(comparison.cells, &Record::flagged), comparison.cells.size(),
      one_line(run.variant), one_line(run.instance), one_line(run.message)));
}

void note_unchecked(const Comparison& comparison, std::vector<std::string>& notes) {
  std::set<std::uint32_t> variants;
  for (const std::uint32_t variant : comparison.variants) {
    if (comparison.data->variants[variant].unchecked) variants.insert(variant);
  }
  if (variants.empty()) return;
  notes.push_back(fmt::format(
      "the figures of {} are unchecked: they are taken from a file as they stand, and count "
      "wherever the best variant is sought",
      variants_with(comparison, variants)));
}

void note_machines(const Comparison& comparison, std::vector<std::string>& notes) {
  const Dataset& data = *comparison.data;
  std::set<const Origin*> origins;
  std::map<std::uint32_t, std::set<std::uint32_t>> timed_outside;
  for (const Record* run : comparison.cells) {
    if (!data.is_outside(*run)) {
      origins.insert(&data.origin(*run));
    } else if (!std::isnan(run->costs[kSeconds]) || !std::isnan(data.measure(kCpuSeconds, *run))) {
      timed_outside[run->store].insert(run->variant);
    }
  }
  const auto note_mix = [&](std::string_view what, auto member) {
    std::set<std::string> values;
    for (const Origin* origin : origins) values.insert(one_line(fmt::to_string(origin->*member)));
    if (values.size() < 2) return;
    notes.push_back(fmt::format("the times mix {}: {}", what, fmt::join(values, "; ")));
  };
  note_mix("CPU models", &Origin::cpu_model);
  note_mix("thread counts", &Origin::threads);
  note_mix("builds", &Origin::build);
  for (const auto& [file, variants] : timed_outside) {
    notes.push_back(fmt::format(
        "the times of {} come from elsewhere ({}), perhaps from another machine and stopping test",
        variants_with(comparison, variants), one_line(data.paths[file].string())));
  }
}

}  // namespace

std::vector<std::string> caveats(const Comparison& comparison) {
  std::vector<std::string> notes;
  note_left_out(comparison, notes);
  note_stopping_tests(comparison, notes);
  if (!comparison.over_sets) {
    note_doubts(comparison, notes);
    note_flags(comparison, notes);
    note_unchecked(comparison, notes);
  }
  note_machines(comparison, notes);
  return notes;
}

}  // namespace dcsweep::analysis
