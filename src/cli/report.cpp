#include "analysis/report.hpp"

#include <fmt/core.h>

#include "cli/command.hpp"

namespace dcsweep::cli {
namespace {

int report(const Arguments& arguments) {
  analysis::ReportOptions options;
  options.stores.assign(arguments.all("STORE").begin(), arguments.all("STORE").end());
  options.folder = arguments.has("--output") ? arguments.text("--output") : "report";
  options.shift = arguments.number("--shift").value_or(options.shift);

  const analysis::ReportSummary summary = analysis::write_report(options);
  fmt::print("{}", summary.text);
  for (const std::string& warning : summary.warnings) warn(warning);
  return kExitDone;
}

}  // namespace

Command report_command() {
  return {"report",
          "Write tables, profiles and figures from stores",
          {"dcsweep report sweep.h5 -o report"},
          {{"STORE", "", "One or more stores; a sweep may still be running", true, true},
           {"-o,--output", "DIR", "The folder to write (default: report)"},
           {"--shift", "S", "The shift of the geometric means (default: 1)"}},
          report};
}

}  // namespace dcsweep::cli
