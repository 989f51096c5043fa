// Stores in, a folder of tables and figures out.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "analysis/data/selection.hpp"

namespace dcsweep::analysis {

struct ReportOptions {
  /// With other solvers' CSV files among them.
  std::vector<std::filesystem::path> stores;
  std::filesystem::path folder;
  Filters filters;
  /// Leave out the runs that the last job of their store does not ask for.
  bool last_job = false;
  /// See compute_means().
  std::optional<double> shift;
  /// A DC gap below this counts as solved, whatever tolerance the runs had.
  std::optional<double> solved_gap;
  /// Empty for each set's first variant.
  std::string baseline;
  /// The problems to draw convergence plots for; see rows_to_plot().
  std::vector<std::string> plots;
  /// Each entry is a name, or several with commas between; see docs/analysis.md.
  std::vector<std::string> against, measures, panels, axes;
  /// "VARIANT=LABEL".
  std::vector<std::string> labels;
  /// In percent.
  std::optional<double> band;
  /// "log", "linear", or empty to suit the data.
  std::string x_scale, y_scale;
  /// For the page to say how it was made.
  std::string command_line;
};

struct ReportSummary {
  /// The main tables, for the terminal.
  std::string text;
  std::vector<std::string> warnings;
};

/// Throws InputError for a bad store or option, before it writes anything.
ReportSummary write_report(const ReportOptions& options);

}  // namespace dcsweep::analysis
