#include "analysis/plots/convergence.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <ranges>
#include <set>

#include "analysis/data/selection.hpp"
#include "analysis/output/table.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

bool is_first_seed(const Comparison& comparison, std::size_t row) {
  return row == 0 || comparison.problem(row - 1).instance != comparison.problem(row).instance ||
         comparison.conditions(row - 1) != comparison.conditions(row);
}

void add_rows(std::span<const Comparison> comparisons, const std::vector<Named>& instances,
              const std::string& entry, std::vector<std::set<std::size_t>>& rows) {
  const std::size_t colon = entry.rfind(':');
  std::optional<std::uint64_t> seed;
  if (colon != entry.npos && std::ranges::count(instances, entry, &Named::name) == 0) {
    try {
      seed = parse_seed(entry.substr(colon + 1));
    } catch (const InputError& error) {
      throw InputError(fmt::format("--plot: {}", error.what()));
    }
  }
  const auto matched = match_names("--plot", {seed ? entry.substr(0, colon) : entry}, instances);
  bool any = false;
  for (std::size_t set = 0; set < comparisons.size(); ++set) {
    for (std::size_t row = 0; row < comparisons[set].size(); ++row) {
      const Problem& problem = comparisons[set].problem(row);
      if (seed ? problem.seed != *seed && !problem.any_seed : !is_first_seed(comparisons[set], row))
        continue;
      const auto name = std::ranges::lower_bound(instances, problem.instance, {}, &Named::name);
      if (!matched[name - instances.begin()]) continue;
      rows[set].insert(row);
      any = true;
    }
  }
  if (!any) {
    throw InputError(fmt::format("--plot {}: not every variant has run that seed", quote(entry)));
  }
}

std::int64_t subproblem_calls(const std::vector<Iteration>& trace, std::size_t i) {
  return trace[i].lmo_calls - (i == 0 ? 0 : trace[i - 1].lmo_calls);
}

/// Whole decades around the points, and few enough tics that their labels stay apart. A log axis
/// has no place for zero, so such points move to one more tic at its foot, labelled 0.
std::string fit_log_axis(char axis, std::vector<std::vector<Point>>& lines,
                         double Point::* coordinate) {
  double least = INFINITY, most = 0;
  std::vector<double*> zeros;
  for (Point& point : lines | std::views::join) {
    if (point.*coordinate <= 0) {
      zeros.push_back(&(point.*coordinate));
      continue;
    }
    least = std::min(least, point.*coordinate);
    most = std::max(most, point.*coordinate);
  }
  if (most == 0) least = most = 1;
  const int first = static_cast<int>(std::floor(std::log10(least)));
  const int decades = std::max(static_cast<int>(std::ceil(std::log10(most))) - first, 1);
  const int step = (decades + 5) / 6;
  const int low = zeros.empty() ? first : first - step;
  const int high = first + (decades + step - 1) / step * step;
  // Just inside the axis, since gnuplot drops a marker that rounding puts outside.
  for (double* zero : zeros) *zero = 1.001 * std::pow(10.0, low);
  return fmt::format(
      "set logscale {0}\nset format {0} '10^{{%L}}'\nset {0}range [1e{1}:1e{2}]\n"
      "set {0}tics 1e{3}, 1e{4}\n{5}",
      axis, low, high, first, step,
      zeros.empty() ? "" : fmt::format("set {}tics add ('0' 1e{})\n", axis, low));
}

/// `value` takes a trace and a place in it.
template <class Value>
Panel make_panel(const Traces& traces, std::size_t metric, const char* y_label, Value value) {
  constexpr std::size_t kMostPoints = 2000;
  Panel panel{std::string(kMetrics[metric].title), y_label, "", {}, {}};
  for (const std::vector<Iteration>& trace : traces) {
    std::vector<Point>& line = panel.lines.emplace_back();
    for (std::size_t i = 0; i < trace.size(); ++i) {
      // On a log axis the late iterations of a long run fall on each other.
      if (i % (1 + i / kMostPoints) != 0 && i + 1 < trace.size()) continue;
      const Costs costs{static_cast<double>(i + 1), trace[i].seconds,
                        static_cast<double>(trace[i].lmo_calls)};
      const Point point{costs[metric], value(trace, i)};
      if (std::isfinite(point.x * point.y)) line.push_back(point);
    }
  }
  panel.axes = fit_log_axis('x', panel.lines, &Point::x);
  panel.axes += fit_log_axis('y', panel.lines, &Point::y);
  for (const std::vector<Point>& line : panel.lines) {
    panel.markers.emplace_back(line.end() - (line.empty() ? 0 : 1), line.end());
  }
  return panel;
}

}  // namespace

std::vector<std::vector<std::size_t>> rows_to_plot(std::span<const Comparison> comparisons,
                                                   const std::vector<std::string>& entries) {
  std::set<std::string> names;
  for (const Comparison& comparison : comparisons) {
    for (std::size_t row = 0; row < comparison.size(); ++row) {
      names.insert(comparison.problem(row).instance);
    }
  }
  std::vector<Named> instances;
  instances.reserve(names.size());
  for (const std::string& name : names) instances.push_back({name, name});
  std::vector<std::set<std::size_t>> rows(comparisons.size());
  for (const std::string& entry : entries) {
    if (!instances.empty()) add_rows(comparisons, instances, entry, rows);
  }

  std::vector<std::vector<std::size_t>> result;
  for (std::size_t set = 0; set < comparisons.size(); ++set) {
    result.emplace_back(rows[set].begin(), rows[set].end());
    if (!entries.empty() || comparisons[set].size() == 0) continue;
    std::size_t row = comparisons[set].size() - 1;
    while (!is_first_seed(comparisons[set], row)) --row;
    result.back().push_back(row);
  }
  return result;
}

Traces read_traces(const Comparison& comparison, std::size_t row) {
  Traces traces;
  for (const Record* run : comparison.runs(row)) {
    traces.push_back(comparison.data->stores[run->store].trace(run->row));
  }
  return traces;
}

std::string traces_csv(const Comparison& comparison, const Traces& traces) {
  std::string text = "variant,iteration,seconds,lmo_calls,objective,dc_gap,subproblem_lmo_calls\n";
  for (std::size_t column = 0; column < traces.size(); ++column) {
    const std::vector<Iteration>& trace = traces[column];
    for (std::int64_t i = 0; i < std::ssize(trace); ++i) {
      append_csv(text, Row{{comparison.label(column)},
                           {i + 1},
                           {trace[i].seconds},
                           {trace[i].lmo_calls},
                           {trace[i].objective},
                           {trace[i].dc_gap},
                           {subproblem_calls(trace, i)}});
    }
  }
  return text;
}

std::vector<Panel> convergence_panels(const Traces& traces, std::size_t metric) {
  double least = INFINITY;
  for (const auto& trace : traces) {
    for (const Iteration& iteration : trace) least = std::fmin(least, iteration.objective);
  }
  using Trace = const std::vector<Iteration>&;
  return {make_panel(traces, metric, "objective − least value",
                     [&](Trace trace, std::size_t i) { return trace[i].objective - least; }),
          make_panel(traces, metric, "DC gap",
                     [](Trace trace, std::size_t i) { return trace[i].dc_gap; }),
          make_panel(traces, metric, "LMO calls in the subproblem", [](Trace trace, std::size_t i) {
            return static_cast<double>(subproblem_calls(trace, i));
          })};
}

}  // namespace dcsweep::analysis
