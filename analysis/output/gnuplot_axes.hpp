// Scales, ranges and tics that suit a panel's data.
#pragma once

#include <string>

#include "analysis/output/figure.hpp"

namespace dcsweep::analysis {

/// gnuplot's commands for the x and y axes. A log axis has no place for zero, so such points move
/// to one more tic at its foot, labelled 0. An axis with names gets its range and no tics.
std::string fit_axes(Panel& panel);

/// The same for a heat map's colours, whose range is given.
std::string fit_colours(const Axis& colour);

}  // namespace dcsweep::analysis
