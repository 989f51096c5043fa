// Figures as gnuplot scripts that carry their own data.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"

namespace dcsweep::analysis {

struct Point {
  double x = 0, y = 0;
};

struct Panel {
  std::string x_label, y_label;
  /// gnuplot commands that set the scales and ranges.
  std::string axes;
  /// For each variant, its line and the places of its markers.
  std::vector<std::vector<Point>> lines, markers;
};

/// Gives each variant a colour, a dash pattern and a marker. The study's six always have theirs.
/// Another variant's follows from its name, unless a variant of the same stores has taken it.
class Styles {
 public:
  explicit Styles(const Dataset& data);

  /// The arguments of gnuplot's `set style line`.
  [[nodiscard]] std::string of(std::uint32_t variant) const;

 private:
  std::vector<std::size_t> slots_;
};

/// A script that writes STEM.svg and STEM.pdf where it is run: the panels side by side, above one
/// legend.
std::string figure_script(const std::string& stem, const Comparison& comparison,
                          const Styles& styles, const std::vector<Panel>& panels);

/// Runs each script in its own folder. Returns warnings, such as that gnuplot is missing.
std::vector<std::string> draw_figures(const std::vector<std::filesystem::path>& scripts);

}  // namespace dcsweep::analysis
