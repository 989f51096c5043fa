#include "analysis/output/gnuplot_axes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace dcsweep::analysis {
namespace {

using Places = std::vector<double*>;

/// Few enough tics that their labels stay apart: powers of ten, or round numbers on a short axis.
std::string log_tics(std::string_view axis, double low, double high) {
  const double decades = std::log10(high / low);
  const int step = std::max(1, static_cast<int>(std::ceil(decades / 6)));
  const bool powers = decades > 3 || low < 1e-4 || high > 1e6;
  std::vector<int> digits{1};
  if (decades < 2) digits = {1, 3};
  if (decades < 1.5) digits = {1, 2, 5};
  if (decades < 0.8) digits = {1, 2, 3, 5, 7};
  std::vector<std::string> tics;
  const auto first = static_cast<int>(std::floor(std::log10(low) / step)) * step;
  for (int power = first; power <= std::log10(high) + 1e-9; power += step) {
    for (const int digit : digits) {
      const double place = digit * std::pow(10.0, power);
      if (place < low * 0.999 || place > high * 1.001) continue;
      tics.push_back(!powers      ? fmt::format("'{0:g}' {0:g}", place)
                     : digit == 1 ? fmt::format("'10^{{{0}}}' 1e{0}", power)
                                  : fmt::format("'{0}·10^{{{1}}}' {0}e{1}", digit, power));
    }
  }
  return fmt::format("set {}tics ({})\n", axis, fmt::join(tics, ", "));
}

std::string log_axis(std::string_view name, const Axis& axis, const Places& places) {
  double least = INFINITY, most = 0;
  for (const double* place : places) {
    if (*place > 0) least = std::min(least, *place);
    most = std::max(most, *place);
  }
  if (most == 0) least = most = 1;
  least = std::max(least, 1e-250);
  const double decades = std::log10(most) - std::log10(least);
  const double margin = std::pow(10.0, std::max(0.04 * decades, (0.5 - decades) / 2));
  double low = std::isnan(axis.low) ? least / margin : axis.low;
  const double high = std::isnan(axis.high) ? most * margin : axis.high;
  std::string tics = log_tics(name, low, high);
  if (std::ranges::any_of(places, [](const double* place) { return *place == 0; })) {
    const double zero = low / std::pow(high / low, 0.12);
    for (double* place : places) *place = *place == 0 ? zero : *place;
    tics += fmt::format("set {}tics add ('0' {:.7g})\n", name, zero);
    low = zero / std::pow(high / low, 0.04);
  }
  return fmt::format("set logscale {0}\nset {0}range [{1:.7g}:{2:.7g}]\n{3}", name, low, high,
                     tics);
}

std::string linear_axis(std::string_view name, const Axis& axis, const Places& places) {
  double least = places.empty() ? 0 : *places[0], most = least;
  for (const double* place : places) {
    least = std::min(least, *place);
    most = std::max(most, *place);
  }
  // Values that agree but for rounding are one value.
  const double size = std::max(std::abs(least), std::abs(most));
  const double margin = most - least > 1e-5 * size ? 0.05 * (most - least)
                        : size > 0                 ? 0.01 * size
                                                   : 1;
  const double low = std::isnan(axis.low) ? least - margin : axis.low;
  const double high = std::isnan(axis.high) ? most + margin : axis.high;
  const double rough = (high - low) / (name == "x" ? 5 : 6);
  const double unit = std::pow(10.0, std::floor(std::log10(rough)));
  const double step = unit * (rough > 5 * unit ? 10 : rough > 2 * unit ? 5 : 2);
  return fmt::format(
      "unset logscale {0}\nset {0}range [{1:.10g}:{2:.10g}]\nset {0}tics autofreq\n"
      "set {0}tics {3:g}\nset format {0} '%.{4}h'\n",
      name, low, high, step, step < 1e-4 * size ? 8 : 6);
}

std::string fit_axis(std::string_view name, const Axis& axis, const Places& places) {
  if (!axis.names.empty()) {
    return fmt::format("unset logscale {0}\nset {0}range [-0.5:{1}]\n", name,
                       static_cast<double>(axis.names.size()) - 0.5);
  }
  const bool negative = std::ranges::any_of(places, [](const double* place) { return *place < 0; });
  return axis.log && !negative ? log_axis(name, axis, places) : linear_axis(name, axis, places);
}

}  // namespace

std::string fit_colours(const Axis& colour) { return fit_axis("cb", colour, {}); }

std::string fit_axes(Panel& panel) {
  Places xs, ys;
  for (Series& series : panel.series) {
    for (std::vector<Point>* points : {&series.line, &series.markers}) {
      for (Point& point : *points) {
        xs.push_back(&point.x);
        ys.push_back(&point.y);
      }
    }
    for (Spread& spread : series.band) {
      xs.push_back(&spread.x);
      ys.insert(ys.end(), {&spread.low, &spread.high});
    }
    if (auto& box = series.box) {
      ys.insert(ys.end(), {&box->least, &box->low, &box->median, &box->high, &box->most});
    }
  }
  return fit_axis("x", panel.x, xs) + fit_axis("y", panel.y, ys);
}

}  // namespace dcsweep::analysis
