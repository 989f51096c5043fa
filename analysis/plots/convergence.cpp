#include "analysis/plots/convergence.hpp"

#include <algorithm>

#include "analysis/plots/courses.hpp"

namespace dcsweep::analysis {
namespace {

/// The least objectives: of the run, and of all variants on its problem.
struct Floors {
  double own = 0, common = 0;
};

struct Quantity {
  const char *key, *title;
  double (*value)(const Moment&, const Floors&);
  bool log = true;
  /// Whether its last value still holds after the run.
  bool lasts = true;
};

constexpr std::array<Quantity, 5> kQuantities{
    {{"excess", "objective − least of any variant",
      [](const Moment& m, const Floors& floors) { return m.objective - floors.common; }},
     {"progress", "objective − the run's own least",
      [](const Moment& m, const Floors& floors) { return m.objective - floors.own; }},
     {"dc_gap", "DC gap", [](const Moment& m, const Floors&) { return std::max(m.dc_gap, 0.0); }},
     {"subproblem_lmo_calls", "LMO calls in the subproblem",
      [](const Moment& m, const Floors&) { return m.subproblem_lmo_calls; }, true, false},
     {"objective", "objective", [](const Moment& m, const Floors&) { return m.objective; },
      false}}};

// How many iterations stay whole: in the data, in a plot, and in each run behind a median.
constexpr double kWholeInData = 2000, kWholeInPlots = 100, kWholeInMedians = 50;
constexpr std::size_t kMostSeeds = 100;

Traces traces_at(const Comparison& comparison, std::size_t row, double whole) {
  Traces traces;
  for (const Record* run : comparison.runs(row))
    traces.push_back(read_trace(*comparison.data, *run, whole));
  return traces;
}

Course course_of(const Traces& traces, std::size_t column, const Quantity& quantity,
                 std::size_t metric) {
  const Trace& trace = traces[column];
  const Floors floors{
      trace.least_objective,
      std::ranges::min_element(traces, {}, &Trace::least_objective)->least_objective};
  Thinning thinning(kWholeInPlots);
  Course course;
  for (const Moment& moment : trace.moments) {
    if (!thinning.keeps(moment.costs.front()) && &moment != &trace.moments.back()) continue;
    const Point point{moment.costs[metric], quantity.value(moment, floors)};
    if (std::isfinite(point.x) && std::isfinite(point.y)) course.push_back(point);
  }
  return course;
}

Panel empty_panel(const Quantity& quantity, std::size_t metric) {
  return {
      quantity.title, {std::string(kMetrics[metric].title), true}, {quantity.title, quantity.log}};
}

}  // namespace

std::vector<std::string> convergence_keys() {
  std::vector<std::string> keys(kQuantities.size());
  std::ranges::transform(kQuantities, keys.begin(), &Quantity::key);
  return keys;
}

std::vector<std::size_t> usual_convergence_panels() { return {0, 1, 2, 3}; }

Traces read_traces(const Comparison& comparison, std::size_t row) {
  return traces_at(comparison, row, kWholeInData);
}

std::string traces_csv(const Comparison& comparison, const Traces& traces) {
  std::string text = "variant,iteration,seconds,lmo_calls,objective,dc_gap,subproblem_lmo_calls\n";
  const auto count = [](double value) { return Cell{static_cast<std::int64_t>(value)}; };
  for (std::size_t column = 0; column < traces.size(); ++column) {
    for (const Moment& moment : traces[column].moments) {
      const auto [iteration, seconds, calls] = moment.costs;
      append_csv(text, Row{{comparison.label(column)},
                           count(iteration),
                           {seconds},
                           count(calls),
                           {moment.objective},
                           {moment.dc_gap},
                           count(moment.subproblem_lmo_calls)});
    }
  }
  return text;
}

std::vector<Panel> convergence_panels(const Traces& traces, const std::vector<std::size_t>& panels,
                                      std::size_t metric) {
  std::vector<Panel> result;
  for (const std::size_t index : panels) {
    Panel& panel = result.emplace_back(empty_panel(kQuantities[index], metric));
    for (std::size_t column = 0; column < traces.size(); ++column) {
      Series& series = panel.series.emplace_back();
      series.line = course_of(traces, column, kQuantities[index], metric);
      if (!series.line.empty()) series.markers = {series.line.back()};
    }
  }
  return result;
}

MedianCourses median_courses(const Comparison& comparison, std::size_t row,
                             const std::vector<std::size_t>& panels,
                             const std::vector<std::size_t>& metrics, double share) {
  const auto [first, last] = comparison.seeds_around(row);
  MedianCourses result{std::min(last - first, kMostSeeds), {}, {}};
  for (const char* key : {"variant", "measure", "axis", "at", "runs", "median", "low", "high"}) {
    result.table.add_heading(key, key);
  }
  std::vector<std::pair<std::size_t, Traces>> seeds;
  for (std::size_t i = 0; i < result.problems; ++i) {
    const std::size_t own = first + i * (last - first) / result.problems;
    seeds.emplace_back(own, traces_at(comparison, own, kWholeInMedians));
  }
  const auto series_of = [&](const Quantity& quantity, std::size_t metric, std::size_t column) {
    std::vector<Course> courses;
    for (const auto& [own, traces] : seeds) {
      if (comparison.runs(own)[column]->status == Status::failed) continue;
      courses.push_back(course_of(traces, column, quantity, metric));
    }
    const std::vector<Level> levels = levels_of(courses, share, quantity.lasts);
    for (const auto& [x, band, mean] : levels) {
      result.table.rows.push_back({comparison.name_cell(column),
                                   {quantity.key},
                                   {std::string(kMetrics[metric].key)},
                                   {x},
                                   {std::ssize(courses)},
                                   {band.median},
                                   {band.low},
                                   {band.high}});
    }
    return median_series(levels);
  };
  for (const std::size_t metric : metrics) {
    std::vector<Panel>& own = result.panels.emplace_back();
    for (const std::size_t index : panels) {
      Panel& panel = own.emplace_back(empty_panel(kQuantities[index], metric));
      for (std::size_t column = 0; column < comparison.width(); ++column) {
        panel.series.push_back(series_of(kQuantities[index], metric, column));
      }
    }
  }
  return result;
}

}  // namespace dcsweep::analysis
