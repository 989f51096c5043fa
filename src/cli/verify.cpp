#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <ranges>
#include <unordered_set>

#include "analysis/data/edit_caveats.hpp"
#include "base/warning.hpp"
#include "cli/command.hpp"
#include "cli/python.hpp"
#include "store/disk.hpp"
#include "store/store.hpp"
#include "sweep/progress.hpp"
#include "sweep/result.hpp"
#include "sweep/stored_plugins.hpp"
#include "verify/verifier.hpp"

namespace dcsweep::cli {
namespace {

struct Tally {
  std::size_t right = 0;
  std::size_t wrong = 0;
  std::size_t failed = 0;
  std::size_t unchecked = 0;
  /// Rows that an edit has replaced, and whose instances are gone with it.
  std::size_t superseded = 0;
  std::map<std::string, std::size_t> obstacles;
};

Tally check_rows(const analysis::Dataset& data, Verifier& verifier) {
  const Store& store = data.stores.front();
  std::vector<bool> superseded(store.size());
  for (const analysis::Record& record : data.records) superseded[record.row] = record.superseded;
  Tally tally;
  Progress progress(store.size());
  std::unordered_set<TaskId> seen;
  store.for_each_run([&](std::size_t row, const Run& run) {
    progress.update(row, 0, Run::kNone);
    const Answer answer = store.answer(row);
    const bool failed = run.status == Status::failed;
    Verifier::Verdict verdict = failed ? Verifier::Verdict{} : verifier.check(run, answer);
    if (!seen.insert(run.task_id).second) verdict.faults.emplace_back("its task has another row");
    // Today's code cannot judge a replaced row whose instance or text it no longer has.
    const bool is_of_other_code =
        verdict.predates_correction ||
        (verdict.faults.empty() ? !verdict.obstacle.empty()
                                : !data.history.edited(run.details).empty());
    if (superseded[row] && is_of_other_code) {
      ++tally.superseded;
    } else if (!verdict.faults.empty()) {
      ++tally.wrong;
      progress.clear();
      fmt::print("wrong: row {} ({}): {}\n", row, task_name(run), fmt::join(verdict.faults, "; "));
    } else if (!verdict.obstacle.empty()) {
      ++tally.unchecked;
      ++tally.obstacles[verdict.obstacle];
    } else {
      ++(failed ? tally.failed : tally.right);
    }
  });
  return tally;
}

/// From their files: the texts in a store are never run.
void load_plugins_of(const Store& store, const Arguments& arguments) {
  const std::vector<std::string>& folders = arguments.all("--instances");
  std::vector<std::string> warnings;
  const std::vector<Plugin> plugins = find_plugins(store, resolve_store(arguments.text("STORE")),
                                                   {folders.begin(), folders.end()}, warnings);
  if (!plugins.empty()) continue_in_python(arguments);
  std::ranges::for_each(warnings, warn);
  for (const Plugin& plugin : plugins) {
    fmt::print(stderr, "Loading the plug-in {}\n", plugin.file.string());
    // One by one, since a later job's plug-in may define an earlier one's names again.
    std::vector<Plugin> one{plugin};
    load_plugins(one);
  }
}

/// A row can agree with its point and still be the work of other code than the plug-ins now hold.
std::vector<std::string> edits_since(analysis::Dataset& data) {
  if (const Digests digests = definition_digests(); !digests.empty()) {
    for (const JobText* stored : data.jobs.front() | std::views::reverse) {
      data.history.add({.path = {},
                        .text = {},
                        .versions = stored->versions,
                        .texts = texts_of(stored->versions, digests)});
    }
  }
  return analysis::definition_caveats(data);
}

int verify(const Arguments& arguments) {
  load_plugins_of(Store(arguments.text("STORE")), arguments);
  analysis::Dataset data = analysis::load_stores({arguments.text("STORE")}, false);
  const Store& store = data.stores.front();
  std::ranges::for_each(store.warnings(), warn);
  const std::vector<std::string>& folders = arguments.all("--instances");
  Verifier verifier(resolve_store(arguments.text("STORE")), {folders.begin(), folders.end()});
  const Tally tally = check_rows(data, verifier);
  std::ranges::for_each(edits_since(data), warn);

  for (const auto& [obstacle, rows] : tally.obstacles) {
    warn(fmt::format("{} not checked: {}", counted(rows, "row"), obstacle));
  }
  fmt::print("{}: {} right, {} wrong, {} not checked, {} of failed tasks{}.\n",
             counted(store.size(), "row"), tally.right, tally.wrong, tally.unchecked, tally.failed,
             tally.superseded > 0 ? fmt::format(", {} replaced by an edit", tally.superseded) : "");
  if (tally.unchecked > 0) {
    fmt::print(
        "If files have moved, give their folder with --instances DIR. After an edit, run the "
        "job again.\n");
  }
  const bool sound = tally.wrong == 0 && tally.unchecked == 0 && store.warnings().empty();
  return sound ? kExitDone : kExitFailed;
}

}  // namespace

Command verify_command() {
  return {
      "verify",
      "Recompute feasibility, objective, stationarity, values and metrics from a store's points",
      {"dcsweep verify sweep.h5", "dcsweep verify sweep.h5 --instances ~/qaplib"},
      {{"STORE", "", "The store", true},
       {"--instances", "DIR", "Also look here for instance files and plug-ins", false, true}},
      verify};
}

}  // namespace dcsweep::cli
