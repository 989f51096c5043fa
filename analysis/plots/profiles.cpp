#include "analysis/plots/profiles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ranges>

#include "analysis/output/table.hpp"

namespace dcsweep::analysis {
namespace {

/// The staircase from `begin` to `end`, without the steps that are too small to see.
std::vector<Point> staircase(const std::vector<Step>& steps, double begin, double end) {
  constexpr double kLeastRise = 0.002;
  const double least_run = std::pow(end / begin, 0.02);
  std::vector<Point> line{{begin, 0}};
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const auto [ratio, fraction] = steps[i];
    const bool long_tread = i + 1 == steps.size() || steps[i + 1].ratio > ratio * least_run;
    if (fraction - line.back().y < kLeastRise && !long_tread) continue;
    if (ratio > begin) line.push_back({ratio, line.back().y});
    if (ratio <= begin) line.clear();
    line.push_back({ratio, fraction});
  }
  line.push_back({end, line.back().y});
  return line;
}

double fraction_at(const std::vector<Step>& steps, double ratio) {
  const auto next = std::ranges::upper_bound(steps, ratio, {}, &Step::ratio);
  return next == steps.begin() ? 0 : std::prev(next)->fraction;
}

Panel steps_panel(const Profiles& profiles, std::size_t metric, const Axis& x,
                  const char* y_label) {
  constexpr int kMarkers = 4;
  Panel panel{std::string(kMetrics[metric].title), x, {y_label, false, -0.02, 1.02}};
  for (std::size_t column = 0; column < profiles.size(); ++column) {
    Series& series = panel.series.emplace_back();
    if (profiles[column].empty()) continue;
    series.line = staircase(profiles[column], x.low, x.high);
    // Each variant has its markers at other ratios, so that lines which coincide both show.
    const double offset =
        (static_cast<double>(column) + 0.5) / static_cast<double>(profiles.size());
    for (int i = 0; i < kMarkers; ++i) {
      const double ratio = x.low * std::pow(x.high / x.low, (i + offset) / kMarkers);
      series.markers.push_back({ratio, fraction_at(profiles[column], ratio)});
    }
  }
  return panel;
}

bool lacks_metric(const Comparison& comparison, std::size_t metric, std::size_t column) {
  return comparison.size() > 0 && !comparison.has(metric, column);
}

}  // namespace

Profiles compute_profiles(const Comparison& comparison, std::size_t metric, bool modified) {
  std::vector<double> costs;
  costs.reserve(comparison.cells.size());
  for (const Record* run : comparison.cells) {
    const bool solved = modified ? run->status != Status::failed : run->solved;
    const double cost = run->costs[metric];
    costs.push_back(solved && std::isfinite(cost) ? std::max(cost, kMetrics[metric].floor)
                                                  : INFINITY);
  }
  Profiles profiles = performance_profiles(costs, comparison.width());
  for (std::size_t column = 0; column < profiles.size(); ++column) {
    if (lacks_metric(comparison, metric, column)) profiles[column].clear();
  }
  return profiles;
}

Profiles compute_data_profiles(const Comparison& comparison, std::size_t metric) {
  Profiles profiles(comparison.width());
  for (std::size_t column = 0; column < profiles.size(); ++column) {
    if (lacks_metric(comparison, metric, column)) continue;
    std::vector<double> costs;
    for (std::size_t row = 0; row < comparison.size(); ++row) {
      const Record& run = *comparison.runs(row)[column];
      if (run.solved && std::isfinite(run.costs[metric])) costs.push_back(run.costs[metric]);
    }
    profiles[column] = cumulative_steps(std::move(costs), comparison.size());
    if (profiles[column].empty()) profiles[column].push_back({0, 0});
  }
  return profiles;
}

std::string profiles_csv(const Comparison& comparison, const Profiles& profiles,
                         std::string_view across) {
  const bool marks = std::ranges::any_of(comparison.variants, [&](std::uint32_t variant) {
    return comparison.data->variants[variant].unchecked;
  });
  std::string text = fmt::format("variant,{},fraction{}\n", across, marks ? ",unchecked" : "");
  for (std::size_t column = 0; column < profiles.size(); ++column) {
    Row row{comparison.name_cell(column), {}, {}};
    if (marks) row.push_back({std::int64_t{row.front().unchecked}});
    for (const auto& [ratio, fraction] : profiles[column]) {
      row[1].value = ratio;
      row[2].value = fraction;
      append_csv(text, row);
    }
  }
  return text;
}

Panel profiles_panel(const Profiles& profiles, std::size_t metric, bool modified) {
  double largest = 2;
  for (const auto& steps : profiles)
    largest = std::max(largest, steps.empty() ? 0 : steps.back().ratio);
  return steps_panel(
      profiles, metric,
      {fmt::format("{} relative to the best variant", kMetrics[metric].title), true, 1,
       std::pow(largest, 1.06)},
      modified ? "fraction of problems, solved or not" : "fraction of problems solved");
}

Panel data_profiles_panel(const Profiles& profiles, std::size_t metric) {
  double least = INFINITY, most = 0;
  for (const Step& step : profiles | std::views::join) {
    if (step.ratio > 0) least = std::min(least, step.ratio);
    most = std::max(most, step.ratio);
  }
  if (most == 0) least = most = 1;
  const double margin = std::max(1.5, std::pow(most / least, 0.05));
  return steps_panel(
      profiles, metric,
      {fmt::format("budget of {}", kMetrics[metric].title), true, least / margin, most * margin},
      "fraction of problems solved");
}

}  // namespace dcsweep::analysis
