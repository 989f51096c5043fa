// What a figure shows, whoever draws it: gnuplot for files, or the page's script.
#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

namespace dcsweep::analysis {

struct Point {
  double x = 0, y = 0;
};

struct Spread {
  double x = 0, low = 0, high = 0;
};

/// The whiskers reach the furthest values within 1.5 boxes of the box.
struct Box {
  double x = 0, least = 0, low = 0, median = 0, high = 0, most = 0;
};

struct Axis {
  std::string label;
  /// Zeros then have a tic of their own at the foot. An axis with negative values stays linear.
  bool log = false;
  /// NaN to fit the data.
  double low = NAN, high = NAN;
  /// If there are any, the places are 0, 1, 2 and so on, and these are their names.
  std::vector<std::string> names{};
};

struct Series {
  std::vector<Point> line{}, markers{};
  std::vector<Spread> band{};
  std::optional<Box> box{};
};

/// Colours over two axes with names.
struct HeatMap {
  /// Its label, scale and range.
  Axis colour;
  /// Row by row; NaN where there is none.
  std::vector<double> values;
};

struct Panel {
  /// By which a reader of the page chooses it.
  std::string name;
  Axis x, y;
  /// One for each entry of the legend.
  std::vector<Series> series{};
  std::optional<HeatMap> heat{};
};

struct Style {
  const char* colour;
  /// Lengths of dashes and gaps with commas between; empty for a solid line.
  const char* dashes;
  /// gnuplot's point type.
  int marker;
};

struct LegendEntry {
  std::string label;
  Style style;
};

struct Figure {
  std::vector<LegendEntry> legend;
  std::vector<Panel> panels;
  /// What tells it from figures like it; may be empty.
  std::string title{};
};

}  // namespace dcsweep::analysis
