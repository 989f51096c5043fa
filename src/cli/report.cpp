#include "analysis/report/report.hpp"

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
  options.filters = {arguments.all("--set"),     arguments.all("--family"),
                     arguments.all("--size"),    arguments.all("--instance"),
                     arguments.all("--variant"), arguments.all("--where")};
  options.last_job = arguments.has("--last-job");
  options.solved_gap = arguments.number("--solved-gap");
  options.baseline = arguments.text("--baseline");
  static_cast<void>(arguments.seed("--seed"));
  options.plots = arguments.all("--plot");
  options.against = arguments.all("--against");
  options.measures = arguments.all("--measure");
  options.panels = arguments.all("--panels");
  options.axes = arguments.all("--axes");
  options.labels = arguments.all("--label");
  options.band = arguments.number("--band");
  options.x_scale = arguments.text("--xscale");
  options.y_scale = arguments.text("--yscale");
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
       "dcsweep report sweep.h5 -o tai --instance 'tai*' --variant '*-ES' --plot tai20a",
       "dcsweep report sweep.h5 other.csv --against n --label 'DCA-FW=DCA$_\\mathrm{FW}$'"},
      {{"STORE", "", "Stores, even of running sweeps, and other solvers' CSV files", true, true},
       {"-o,--output", "DIR", "The folder to write (default: report)"},
       {"--shift", "S", "The shift of the geometric means (default: 1, and less for times)"},
       {"--solved-gap", "GAP", "Count a run as solved once its DC gap is below this"},
       {"--baseline", "VARIANT", "What speed-ups compare with (default: the job's first)"},
       {"--seed", "S", "Accepted, and changes nothing: no figure is drawn at random"},
       {"--plot", "INSTANCE[:SEED]", "Draw convergence plots (default: each set's largest)", false,
        true},
       {"--against", "NAMES", "Plot against n or a swept parameter; two give a heat map too", false,
        true},
       {"--measure", "NAMES", "What is plotted so, and added to the tables", false, true},
       {"--panels", "NAMES",
        "Of convergence plots: excess, progress, dc_gap, subproblem_lmo_calls, objective", false,
        true},
       {"--axes", "NAMES", "Of convergence plots: iterations, seconds, lmo_calls", false, true},
       {"--xscale", "SCALE", "log or linear, for convergence plots and --against"},
       {"--yscale", "SCALE", "The same for the other axis"},
       {"--band", "PERCENT", "How many of the runs a band holds (default: 50)"},
       {"--label", "VARIANT=TEXT", "What to show for a variant, with $mathematics$", false, true},
       {"--last-job", "", "Only the runs that each store's last job asks for"},
       {"--where", "KEY=VALUES", "Only these points of a grid, as in k=2,5", false, true},
       {"--set", "NAMES", "Only these sets: names or patterns, with commas between", false, true},
       {"--family", "NAMES", "Only these families", false, true},
       {"--size", "SIZES", "Only these sizes, as in 10,100-500", false, true},
       {"--instance", "NAMES", "Only these instances", false, true},
       {"--variant", "NAMES", "Only these variants; profiles compare just them", false, true}},
      report};
}

}  // namespace dcsweep::cli
