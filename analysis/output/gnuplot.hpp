// Figures as gnuplot scripts that carry their own data.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "analysis/output/figure.hpp"

namespace dcsweep::analysis {

/// A script that writes STEM.svg and STEM.pdf where it is run: the panels in rows, above one
/// legend.
std::string gnuplot_script(const std::string& stem, Figure figure);

/// Runs each script in its own folder. Returns warnings, such as that gnuplot is missing.
std::vector<std::string> draw_figures(const std::vector<std::filesystem::path>& scripts);

}  // namespace dcsweep::analysis
