#include "analysis/plots/profiles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/output/table.hpp"

namespace dcsweep::analysis {
namespace {

/// The staircase up to `end`, without the steps that are too small to see.
std::vector<Point> staircase(const std::vector<Step>& steps, double end) {
  constexpr double kLeastRise = 0.002;
  const double least_run = std::pow(end, 0.02);
  std::vector<Point> line{{1, steps.front().fraction}};
  for (std::size_t i = 1; i < steps.size(); ++i) {
    const auto [ratio, fraction] = steps[i];
    const bool long_tread = i + 1 == steps.size() || steps[i + 1].ratio > ratio * least_run;
    if (fraction - line.back().y < kLeastRise && !long_tread) continue;
    line.push_back({ratio, line.back().y});
    line.push_back({ratio, fraction});
  }
  line.push_back({end, line.back().y});
  return line;
}

double fraction_at(const std::vector<Step>& steps, double ratio) {
  return std::prev(std::ranges::upper_bound(steps, ratio, {}, &Step::ratio))->fraction;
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
  return performance_profiles(costs, comparison.width());
}

std::string profiles_csv(const Comparison& comparison, const Profiles& profiles) {
  std::string text = "variant,ratio,fraction\n";
  for (std::size_t column = 0; column < profiles.size(); ++column) {
    Row row{{comparison.label(column)}, {}, {}};
    for (const auto& [ratio, fraction] : profiles[column]) {
      row[1].value = ratio;
      row[2].value = fraction;
      append_csv(text, row);
    }
  }
  return text;
}

Panel profiles_panel(const Profiles& profiles, std::size_t metric, bool modified) {
  constexpr int kMarkers = 4;
  double largest = 2;
  for (const auto& steps : profiles) largest = std::max(largest, steps.back().ratio);
  const double end = std::pow(largest, 1.06);

  Panel panel;
  panel.x_label = fmt::format("{} relative to the best variant", kMetrics[metric].title);
  panel.y_label = modified ? "fraction of problems, solved or not" : "fraction of problems solved";
  panel.axes = fmt::format("set logscale x {}\n{}set xrange [1:{}]\nset yrange [-0.02:1.02]\n",
                           end > 100 ? 10 : 2,
                           end > 100 ? "set format x '10^{%L}'\n" : "set xtics 2\n", end);
  for (std::size_t column = 0; column < profiles.size(); ++column) {
    panel.lines.push_back(staircase(profiles[column], end));
    // Each variant has its markers at other ratios, so that lines which coincide both show.
    const double offset =
        (static_cast<double>(column) + 0.5) / static_cast<double>(profiles.size());
    auto& markers = panel.markers.emplace_back();
    for (int i = 0; i < kMarkers; ++i) {
      const double ratio = std::pow(end, (i + offset) / kMarkers);
      markers.push_back({ratio, fraction_at(profiles[column], ratio)});
    }
  }
  return panel;
}

}  // namespace dcsweep::analysis
