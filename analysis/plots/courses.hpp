// Many runs' courses, as one median with a band.
#pragma once

#include <vector>

#include "analysis/output/figure.hpp"
#include "analysis/statistics.hpp"

namespace dcsweep::analysis {

/// A value holds from its point until the next. x does not fall.
using Course = std::vector<Point>;

struct Level {
  double x = 0;
  /// Infinite where too few runs have a value yet.
  Band band;
  double mean = 0;
};

/// At the courses' own places, or at a hundred or so on a log axis. If values `last`, a run that
/// has ended keeps its final one, and one that has not begun is worse than all; else only those
/// under way count.
std::vector<Level> levels_of(const std::vector<Course>& courses, double share, bool last);

/// With a marker at the end.
Series median_series(const std::vector<Level>& levels);

}  // namespace dcsweep::analysis
