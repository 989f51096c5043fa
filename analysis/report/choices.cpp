#include "analysis/report/choices.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "analysis/data/sweeps.hpp"
#include "analysis/plots/convergence.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

std::optional<std::uint32_t> find_baseline(const Dataset& data, const std::string& name) {
  if (name.empty() || data.records.empty()) return std::nullopt;
  const std::vector<bool> matched = match_names("--baseline", {name}, data.variants);
  std::set<std::uint32_t> found;
  for (const Record& run : data.records) {
    if (matched[run.variant]) found.insert(run.variant);
  }
  if (found.size() == 1) return *found.begin();
  throw InputError(fmt::format("--baseline {} must be one of the chosen variants, and matches {}",
                               quote(name), found.size()));
}

std::optional<bool> is_log(const std::string& option, const std::string& scale) {
  if (scale.empty()) return std::nullopt;
  return match_keys(option, {scale}, {"linear", "log"}).front() == 1;
}

std::vector<std::size_t> match_metrics(const std::vector<std::string>& entries) {
  std::vector<std::string> keys(kMetrics.size());
  std::ranges::transform(kMetrics, keys.begin(), &Metric::key);
  return match_keys("--axes", entries.empty() ? keys : entries, keys);
}

}  // namespace

Choices::Choices(const ReportOptions& options, Dataset& data)
    : styles(data.variants),
      labels(data.variants, data.records.empty() ? std::vector<std::string>() : options.labels),
      shift(options.shift),
      baseline(find_baseline(data, options.baseline)),
      panels(match_keys("--panels", options.panels, convergence_keys())),
      axes(match_metrics(options.axes)),
      measures(match_measures(data, options.measures)),
      band(options.band.value_or(50) / 100),
      log_x(is_log("--xscale", options.x_scale)),
      log_y(is_log("--yscale", options.y_scale)) {
  if (band > 1 || (band > 0 && band <= 0.01)) {
    throw InputError("--band is a percentage of the runs, such as 80, or 0 for none");
  }
  if (panels.empty()) panels = usual_convergence_panels();
  for (Named& variant : data.variants) variant.display = labels.of(variant);
}

void Choices::choose_axes(const std::vector<std::string>& entries,
                          std::span<const Comparison> sets) {
  if (entries.empty() || sets.empty()) return;
  std::set<std::string> known{"n"};
  for (const Comparison& set : sets) {
    for (const Sweep& sweep : sweeps_in(set)) known.insert(sweep.key);
  }
  const std::vector<std::string> keys(known.begin(), known.end());
  for (const std::size_t index : match_keys("--against", entries, keys))
    against.push_back(keys[index]);
}

std::vector<std::size_t> Choices::plotted_measures(const Comparison& comparison) const {
  std::vector<std::size_t> chosen = measures;
  if (chosen.empty()) {
    chosen = {0, 1, 2, comparison.has(kGapPercent) ? kGapPercent : kValue};
    for (std::size_t m = kFirstNamed; m < comparison.data->measures.size(); ++m)
      chosen.push_back(m);
  }
  std::erase_if(chosen, [&](std::size_t measure) { return !comparison.has(measure); });
  return chosen;
}

std::vector<std::size_t> Choices::extra_measures(const Comparison& comparison) const {
  std::vector<std::size_t> chosen = plotted_measures(comparison);
  std::erase_if(chosen, [&](std::size_t m) {
    return m < (measures.empty() ? kFirstNamed : kMetrics.size());
  });
  if (measures.empty() && !comparison.over_sets && comparison.has_own_values())
    chosen.insert(chosen.begin(), kValue);
  return chosen;
}

void Choices::rescale(std::vector<Panel>& own) const {
  for (Panel& panel : own) {
    panel.x.log = log_x.value_or(panel.x.log);
    panel.y.log = log_y.value_or(panel.y.log);
  }
}

}  // namespace dcsweep::analysis
