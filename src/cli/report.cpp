#include "analysis/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>

#include "base/warning.hpp"
#include "cli/command.hpp"

namespace dcsweep::cli {
namespace {

int report(const Arguments& arguments) {
  analysis::ReportOptions options;
  options.stores.assign(arguments.all("STORE").begin(), arguments.all("STORE").end());
  options.folder = arguments.has("--output") ? arguments.text("--output") : "report";
  options.shift = arguments.number("--shift");
  options.filters = {arguments.all("--set"), arguments.all("--family"), arguments.all("--size"),
                     arguments.all("--instance"), arguments.all("--variant")};
  options.solved_gap = arguments.number("--solved-gap");
  options.baseline = arguments.text("--baseline");
  static_cast<void>(arguments.seed("--seed"));
  options.plots = arguments.all("--plot");
  options.command_line = fmt::format("{}", fmt::join(arguments.words(), " "));

  const analysis::ReportSummary summary = analysis::write_report(options);
  fmt::print("{}", summary.text);
  std::fflush(stdout);
  for (const std::string& warning : summary.warnings) warn(warning);
  fmt::print(stderr, "Open {} for the profiles, plots and the rest.\n",
             (options.folder / "index.html").string());
  return kExitDone;
}

}  // namespace

Command report_command() {
  return {
      "report",
      "Write tables, profiles and figures from stores",
      {"dcsweep report sweep.h5 -o report",
       "dcsweep report sweep.h5 -o tai --instance 'tai*' --variant '*-ES' --plot tai20a"},
      {{"STORE", "", "One or more stores; a sweep may still be running", true, true},
       {"-o,--output", "DIR", "The folder to write (default: report)"},
       {"--shift", "S", "The shift of the geometric means (default: 1, and less for times)"},
       {"--solved-gap", "GAP", "Count a run as solved once its DC gap is below this"},
       {"--baseline", "VARIANT", "What speed-ups compare with (default: the job's first)"},
       {"--seed", "S", "Accepted, and changes nothing: no figure is drawn at random"},
       {"--plot", "INSTANCE[:SEED]", "Draw convergence plots (default: each set's largest)", false,
        true},
       {"--set", "NAMES", "Only these sets: names or patterns, with commas between", false, true},
       {"--family", "NAMES", "Only these families", false, true},
       {"--size", "SIZES", "Only these sizes, as in 10,100-500", false, true},
       {"--instance", "NAMES", "Only these instances", false, true},
       {"--variant", "NAMES", "Only these variants; profiles compare just them", false, true}},
      report};
}

}  // namespace dcsweep::cli
