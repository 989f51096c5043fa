#include "analysis/plots/finals.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/plots/courses.hpp"
#include "analysis/tables/quality.hpp"

namespace dcsweep::analysis {
namespace {

/// For each variant.
using Samples = std::vector<std::vector<double>>;

/// `sorted` is not empty.
Series box_series(double x, const std::vector<double>& sorted) {
  constexpr std::size_t kMostOutliers = 40;
  const double low = quantile(sorted, 0.25), high = quantile(sorted, 0.75);
  const auto first = std::ranges::lower_bound(sorted, low - 1.5 * (high - low));
  const auto last = std::ranges::upper_bound(sorted, high + 1.5 * (high - low));
  Series series;
  series.box = {x,    std::min(*first, low),           low, quantile(sorted, 0.5),
                high, std::max(*std::prev(last), high)};
  // In grey print, the marker on the median tells whose box it is.
  series.markers = {{x, series.box->median}};
  for (const auto side : {std::span(sorted.begin(), first), std::span(last, sorted.end())}) {
    const std::size_t count = std::min(side.size(), kMostOutliers);
    for (std::size_t i = 0; i < count; ++i) {
      series.markers.push_back(
          {x, side[i * (side.size() - 1) / std::max<std::size_t>(count - 1, 1)]});
    }
  }
  return series;
}

/// `over` says which problems the samples are from.
void add_boxes(const Comparison& comparison, const Measure& measure, const std::string& over,
               Samples samples, PanelsWithData& result) {
  std::size_t problems = 0;
  for (const std::vector<double>& values : samples) {
    problems = std::max<std::size_t>(
        problems, std::ranges::count_if(values, [](double v) { return std::isfinite(v); }));
  }
  result.problems = std::max(result.problems, problems);
  Panel panel{measure.title, {fmt::format("{} ({})", over, problems)}, {measure.title}};
  panel.x.names.resize(samples.size());
  for (std::size_t column = 0; column < samples.size(); ++column) {
    std::vector<double>& values = samples[column];
    std::erase_if(values, [](double value) { return !std::isfinite(value); });
    std::ranges::sort(values);
    panel.series.push_back(values.empty() ? Series{}
                                          : box_series(static_cast<double>(column), values));
    const std::optional<Box>& box = panel.series.back().box;
    if (!box) continue;
    result.table.rows.push_back({comparison.name_cell(column),
                                 {measure.key},
                                 {over},
                                 {std::ssize(values)},
                                 {values.front()},
                                 {box->least},
                                 {box->low},
                                 {box->median},
                                 {box->high},
                                 {box->most},
                                 {values.back()}});
  }
  if (std::ranges::any_of(panel.series,
                          [](const Series& series) { return series.box.has_value(); })) {
    result.panels.push_back(std::move(panel));
  }
}

Samples samples_of(const Comparison& comparison, std::size_t measure,
                   std::pair<std::size_t, std::size_t> rows) {
  Samples samples(comparison.width());
  for (std::size_t row = rows.first; row < rows.second; ++row) {
    for (std::size_t column = 0; column < samples.size(); ++column) {
      samples[column].push_back(comparison.measure(measure, row, column));
    }
  }
  return samples;
}

/// The values of a run's best answers by their times. A run of one start has only its last.
Course improvements_of(const Dataset& data, const Record& run) {
  const Point end{run.costs[kSeconds], data.measure(kValue, run)};
  if (std::isnan(end.x) || !std::isfinite(end.y)) return {};
  Course course;
  if (!data.is_outside(run)) {
    for (const BestSoFar& best : data.stores[run.store].answer(run.row).improvements) {
      if (std::isfinite(best.value)) course.push_back({best.seconds, best.value});
    }
  }
  course.push_back({std::max(end.x, course.empty() ? 0 : course.back().x), end.y});
  return course;
}

/// The best known value, or else the best of any variant.
double best_value(const Comparison& comparison, std::size_t row) {
  const Problem& problem = comparison.problem(row);
  double best = problem.best_known;
  for (std::size_t column = 0; std::isnan(problem.best_known) && column < comparison.width();
       ++column) {
    const double value = comparison.measure(kValue, row, column);
    best = problem.maximises ? std::fmax(best, value) : std::fmin(best, value);
  }
  return best;
}

}  // namespace

PanelsWithData box_plots(const Comparison& comparison, const std::vector<std::size_t>& extras) {
  PanelsWithData result;
  for (const char* key : {"variant", "measure", "over", "runs", "least", "lower_whisker",
                          "lower_quartile", "median", "upper_quartile", "upper_whisker", "most"}) {
    result.table.add_heading(key, key);
  }
  if (comparison.size() == 0) return result;
  const std::vector<Measure>& measures = comparison.data->measures;
  Samples excess(comparison.width());
  for (std::size_t row = 0; comparison.width() > 1 && row < comparison.size(); ++row) {
    const std::vector<double> values = excesses(comparison, row, kValue);
    for (std::size_t column = 0; column < values.size(); ++column) {
      excess[column].push_back(values[column] <= kSameObjective ? 0 : 100 * values[column]);
    }
  }
  add_boxes(comparison, measures[kGapPercent], "all problems",
            samples_of(comparison, kGapPercent, {0, comparison.size()}), result);
  add_boxes(comparison, {"excess_percent", "gap to the best variant (%)"}, "all problems",
            std::move(excess), result);
  if (comparison.over_sets) return result;
  std::vector<std::size_t> own{kValue};
  std::ranges::copy_if(extras, std::back_inserter(own),
                       [](std::size_t m) { return m != kValue && m != kGapPercent; });
  const std::size_t last = comparison.size() - 1;
  for (const std::size_t measure : own) {
    add_boxes(comparison, measures[measure], comparison.problem(last).instance,
              samples_of(comparison, measure, comparison.seeds_around(last)), result);
  }
  return result;
}

PanelsWithData quality_against_time(const Comparison& comparison, double share) {
  constexpr std::size_t kMostProblems = 1000;
  const Dataset& data = *comparison.data;
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < comparison.size(); ++row) {
    if (*find_condition(data.conditions[comparison.conditions(row)], "starts") != "1")
      rows.push_back(row);
  }
  if (rows.empty()) return {};
  const std::size_t count = std::min(rows.size(), kMostProblems);
  const bool known = std::ranges::none_of(
      rows, [&](std::size_t row) { return std::isnan(comparison.problem(row).best_known); });
  const std::string gap = fmt::format("gap to the best {} (%)", known ? "known" : "found");
  PanelsWithData result{{{"median", {"seconds", true}, {"median " + gap}},
                         {"mean", {"seconds", true}, {"mean " + gap}}},
                        {},
                        count};
  for (const char* key :
       {"variant", "seconds", "runs", "median_gap_percent", "low", "high", "mean_gap_percent"}) {
    result.table.add_heading(key, key);
  }
  for (std::size_t column = 0; column < comparison.width(); ++column) {
    std::vector<Course> courses;
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t row = rows[i * rows.size() / count];
      Course course = improvements_of(data, *comparison.runs(row)[column]);
      for (Point& point : course)
        point.y = comparison.problem(row).percent_gap(point.y, best_value(comparison, row));
      if (!course.empty()) courses.push_back(std::move(course));
    }
    std::vector<Level> medians, means;
    for (const Level& level : levels_of(courses, share, true)) {
      const auto& [x, band, mean] = level;
      result.table.rows.push_back({comparison.name_cell(column),
                                   {x},
                                   {std::ssize(courses)},
                                   {band.median},
                                   {band.low},
                                   {band.high},
                                   {mean}});
      // An answer holds until the next, so the lines are stairs.
      if (!medians.empty()) medians.push_back({x, medians.back().band, 0});
      medians.push_back(level);
      if (!means.empty()) means.push_back({x, means.back().band, 0});
      if (std::isfinite(mean)) means.push_back({x, {mean, mean, INFINITY}, 0});
    }
    result.panels[0].series.push_back(median_series(medians));
    result.panels[1].series.push_back(median_series(means));
  }
  return result;
}

}  // namespace dcsweep::analysis
