// Stores in, a folder of tables and figures out.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dcsweep::analysis {

struct ReportOptions {
  std::vector<std::filesystem::path> stores;
  std::filesystem::path folder;
  double shift = 1;
};

struct ReportSummary {
  /// The main tables, for the terminal.
  std::string text;
  std::vector<std::string> warnings;
};

/// Throws InputError for a bad store or option, before it writes anything.
ReportSummary write_report(const ReportOptions& options);

}  // namespace dcsweep::analysis
