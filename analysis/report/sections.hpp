// The parts of a report on one comparison. Each writes its files and its part of the page.
#pragma once

#include <string>
#include <vector>

#include "analysis/report/choices.hpp"
#include "analysis/report/folder.hpp"

namespace dcsweep::analysis {

struct Output {
  const Choices& choices;
  ReportFolder& folder;
  Page& page;
  /// For the files whose names hold more than a set's.
  FileStems& stems;
  /// Whether the comparison repeats the only set's. It then gets the tables and profiles alone.
  bool repeats = false;
  /// Whether gnuplot is run on its figures.
  bool drawn = true;
};

/// Returns the table for the terminal.
std::string write_means(const Comparison& set, const Output& out);
void write_against(const Comparison& set, const Output& out);
void write_profiles(const Comparison& set, const Output& out);
void write_speedups(const Comparison& set, const Output& out);
void write_quality(const Comparison& set, const Output& out);
void write_convergence(const Comparison& set, const std::vector<std::size_t>& rows,
                       const Output& out);

}  // namespace dcsweep::analysis
