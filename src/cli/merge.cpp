#include "store/merge.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/warning.hpp"
#include "cli/command.hpp"
#include "sweep/progress.hpp"
#include "sweep/result.hpp"

namespace dcsweep::cli {
namespace {

std::string ending(const Run& run) {
  return fmt::format("{} at {} after {}", to_string(run.status), run.value,
                     counted(run.iterations, "iteration"));
}

int merge(const Arguments& arguments) {
  const std::vector<std::string>& inputs = arguments.all("STORE");
  const std::string output = arguments.text("--output");
  const MergeSummary summary = merge_stores({inputs.begin(), inputs.end()}, output);
  std::ranges::for_each(summary.warnings, warn);
  for (const Conflict& conflict : summary.first_conflicts) {
    fmt::print("conflict: {} (task {})\n  kept from {}: {}\n  left in {}: {}\n",
               task_name(conflict.kept), to_string(conflict.kept.task_id),
               conflict.kept_from.string(), ending(conflict.kept), conflict.dropped_from.string(),
               ending(conflict.dropped));
    if (conflict.kept.details.texts != conflict.dropped.details.texts)
      fmt::print("  a definition of yours was edited between the two, and kept its version\n");
  }
  fmt::print("{} has {}; {} repeated, {} superseded", output, counted(summary.rows, "row"),
             summary.repeats, summary.superseded);
  if (summary.conflicts == 0) {
    fmt::print(".\n");
    return summary.warnings.empty() ? kExitDone : kExitFailed;
  }
  fmt::print(", {}.\nAnswers to one task differ between builds and CPU types: see /origins.\n",
             counted(summary.conflicts, "conflict"));
  return kExitFailed;
}

}  // namespace

Command merge_command() {
  return {"merge",
          "Combine stores, and report tasks on which they disagree",
          {"dcsweep merge cluster.h5 laptop.h5 -o all.h5"},
          {{"STORE", "", "The stores; in a conflict the earlier one wins", true, true},
           {"-o,--output", "STORE", "The result; if it exists, its own rows come first", true}},
          merge};
}

}  // namespace dcsweep::cli
