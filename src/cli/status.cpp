#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/warning.hpp"
#include "cli/command.hpp"
#include "store/disk.hpp"
#include "store/lock.hpp"
#include "store/store.hpp"
#include "store/unfinished.hpp"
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

Failures planned_failures(const Store& store, const TaskCounts& counts) {
  Failures failures;
  for (const std::size_t row : counts.failed_rows) {
    if (failures.count < Failures::kShown) failures.add(store.run(row));
  }
  failures.count = counts.failed;
  return failures;
}

int status(const Arguments& arguments) {
  const fs::path path = arguments.text("STORE");
  if (arguments.has("--progress") && !fs::exists(path)) {
    fmt::print("none\n");
    return kExitDone;
  }
  const Store store(path);
  std::ranges::for_each(store.warnings(), warn);
  const UnfinishedTasks unfinished(resolve_store(path));
  if (arguments.has("--progress")) {
    fmt::print("{}\n", progress_word(store, unfinished));
    return kExitDone;
  }

  const TaskCounts counts = store.counts();
  const double left = seconds_left(store, counts);
  const std::optional<std::string> writer = current_writer(path);
  const std::size_t checkpoints = unfinished.checkpoints().size();
  if (arguments.has("--json")) {
    fmt::print(R"({{"planned":{},"done":{},"failed":{},"remaining":{},"checkpoints":{},"rows":{},)"
               R"("running":{},"seconds_left":{},"progress":"{}"}})"
               "\n",
               counts.planned, counts.done, counts.failed, counts.remaining, checkpoints,
               store.size(), writer.has_value(),
               std::isfinite(left) ? fmt::format("{}", left) : "null",
               progress_word(store, unfinished));
    return kExitDone;
  }

  fmt::print("{}: {} done, {} failed, {} remaining", counted(counts.planned, "task"), counts.done,
             counts.failed, counts.remaining);
  fmt::print("{}.\n", checkpoints > 0 ? fmt::format(" ({} begun)", checkpoints) : "");
  if (writer) {
    fmt::print("Running on {}.\n", *writer);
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
  fmt::print("{}", planned_failures(store, counts).text());
  return kExitDone;
}

}  // namespace

Command status_command() {
  return {"status",
          "Count a store's done, failed and remaining tasks, also during a run",
          {"dcsweep status sweep.h5", "dcsweep status sweep.h5 --json"},
          {{"STORE", "", "The store", true},
           {"--json", "", "Print one JSON object"},
           {"--progress", "", "Print only a word that changes whenever work was saved"}},
          status};
}

}  // namespace dcsweep::cli
