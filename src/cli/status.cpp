#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/warning.hpp"
#include "cli/command.hpp"
#include "store/disk.hpp"
#include "store/journal.hpp"
#include "store/lock.hpp"
#include "store/store.hpp"
#include "store/unfinished.hpp"
#include "sweep/activity.hpp"
#include "sweep/agenda.hpp"
#include "sweep/progress.hpp"

namespace dcsweep::cli {
namespace {

namespace fs = std::filesystem;

/// Changes whenever a task finishes, is checkpointed or crashes, and not merely with a new run.
std::string progress_word(const Store& store, const UnfinishedTasks& unfinished) {
  const Hash partial = unfinished.fingerprint();
  if (store.size() == 0 && partial == hash_bytes("")) return "none";
  return fmt::format("{}-{}-{}", store.size(), store.redo().size(), to_string(partial));
}

/// With as many workers as the last run had.
double seconds_left(const Store& store, const TaskCounts& counts) {
  const std::int64_t workers = store.origins().empty() ? 1 : store.origins().back().workers;
  const auto busy = std::min(workers, static_cast<std::int64_t>(counts.remaining));
  return counts.remaining_seconds / static_cast<double>(std::max<std::int64_t>(busy, 1));
}

/// The message of a row by an earlier release does not name the host.
Failures planned_failures(const Store& store, const TaskCounts& counts, bool all) {
  Failures failures;
  if (all) failures.most_lines = counts.failed;
  for (const std::size_t row : counts.failed_rows) {
    if (failures.count == failures.most_lines) break;
    Run run = store.run(row);
    const std::string place = "on " + store.origins()[run.origin].host;
    if (run.message.find(place) == std::string::npos) run.message += " (" + place + ")";
    failures.add(run);
  }
  failures.count = counts.failed;
  return failures;
}

/// All is read before anything is printed, so that it can be called again.
void print_status(const Arguments& arguments) {
  const fs::path path = arguments.text("STORE");
  if (arguments.has("--progress") && !fs::exists(path)) {
    return fmt::print("none\n");
  }
  const Store store(path);
  std::ranges::for_each(store.warnings(), warn);
  const UnfinishedTasks unfinished(resolve_store(path));
  if (arguments.has("--progress")) {
    return fmt::print("{}\n", progress_word(store, unfinished));
  }

  const TaskCounts counts = store.counts();
  const double left = seconds_left(store, counts);
  const std::optional<std::string> writer = current_writer(path);
  const std::size_t checkpoints = unfinished.checkpoints().size();
  const std::size_t suspects = unfinished.deaths().size();
  const Failures failures = planned_failures(store, counts, arguments.has("--all"));
  const std::optional<Activity> activity =
      writer ? read_activity(resolve_store(path)) : std::nullopt;
  if (arguments.has("--json")) {
    const bool finished = counts.planned > 0 && counts.remaining == 0 &&
                          journal::file_numbers(resolve_store(path)).empty();
    fmt::print(R"({{"planned":{},"done":{},"failed":{},"remaining":{},"checkpoints":{},"rows":{},)"
               R"("running":{},"seconds_left":{},"progress":"{}","finished":{},)"
               R"("suspects":{},"failures":{},"activity":{}}})"
               "\n",
               counts.planned, counts.done, counts.failed, counts.remaining, checkpoints,
               store.size(), writer.has_value(),
               std::isfinite(left) ? fmt::format("{}", left) : "null",
               progress_word(store, unfinished), finished, suspects, lines_json(failures.lines),
               activity ? activity_json(*activity) : "null");
    return;
  }

  fmt::print("{}: {} done, {} failed, {} remaining", counted(counts.planned, "task"), counts.done,
             counts.failed, counts.remaining);
  fmt::print("{}.\n", checkpoints > 0 ? fmt::format(" ({} begun)", checkpoints) : "");
  if (writer) {
    fmt::print("Running on {}.\n", *writer);
    if (activity) fmt::print("{}", describe(*activity, arguments.has("--all")));
  } else {
    fmt::print("{}\n", counts.remaining > 0 ? "Not running; run the job again to go on."
                       : counts.planned > 0 ? "Finished."
                                            : "No job has begun.");
  }
  if (counts.remaining > 0 && std::isfinite(left)) {
    fmt::print("About {} left.\n", format_duration(std::ceil(left)));
  }
  const std::size_t own_rows = counts.done + counts.failed + store.redo().size();
  if (store.size() > own_rows) {
    fmt::print("The store also has {} of earlier jobs.\n", counted(store.size() - own_rows, "row"));
  }
  if (suspects > 0) {
    fmt::print("Workers died under {}, which will be tried last.\n", counted(suspects, "task"));
  }
  fmt::print("{}", failures.text());
}

int status(const Arguments& arguments) {
  read_until_fresh([&] { print_status(arguments); });
  return kExitDone;
}

}  // namespace

Command status_command() {
  return {"status",
          "Show what is done, what runs where, and what failed and why",
          {"dcsweep status sweep.h5", "dcsweep status sweep.h5 --json"},
          {{"STORE", "", "The store", true},
           {"--json", "", "Print one JSON object"},
           {"--all", "", "List every worker and every failure, not only the first ten"},
           {"--progress", "", "Print only a word that changes whenever work was saved"}},
          status};
}

}  // namespace dcsweep::cli
