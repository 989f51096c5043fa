#include "sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <set>

#include "base/text.hpp"
#include "base/version.hpp"
#include "base/warning.hpp"
#include "store/bytes.hpp"
#include "store/history.hpp"
#include "store/journal.hpp"
#include "store/recorder.hpp"
#include "store/unfinished.hpp"
#include "sweep/job_record.hpp"
#include "sweep/machine.hpp"
#include "sweep/master.hpp"
#include "sweep/result.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// After a request to stop, the last fold gets until then, which leaves a second to exit.
constexpr double kSecondsToStop = 4;

struct StoppedWhileWaiting : std::exception {};

/// Unlike fmt::print(), it does not throw if the log has lost its reader.
void log_line(const std::string& line) { std::fputs((line + "\n").c_str(), stderr); }

void append(Recorder& recorder, const auto& content) {
  std::string record;
  journal::encode(record, content);
  recorder.append(std::move(record));
}

void relabel(const Job& job, const Store& store, const Agenda& agenda, Recorder& recorder) {
  if (agenda.relabel.empty()) return;
  log_line(fmt::format("Updating the names, files or known values of {} rows from the job.",
                       agenda.relabel.size()));
  TaskDescriber describe(job, stored_file_names(job));
  std::string records;
  for (const auto& [row, task] : agenda.relabel) {
    Result result{store.run(row), store.answer(row)};
    copy_labels(describe(job.tasks[task]), result.run);
    const Origin& origin = store.origins()[result.run.origin];
    result.run.origin = recorder.add_origin(origin, store.jobs()[origin.job]);
    journal::encode(records, result);
    if (records.size() > std::size_t{1} << 20) recorder.append(std::exchange(records, {}));
  }
  recorder.append(std::move(records));
}

std::int64_t add_own_origin(const Agenda& agenda, Recorder& recorder) {
  return recorder.add_origin({current_time(), build_description(), host_name(), cpu_model(), 1, 1,
                              slurm_job(), 0, agenda.timestamp},
                             agenda.record);
}

/// A checkpoint of format 2 does not say which code made it. Its task starts again if the plug-ins
/// have changed since the store's last job. Otherwise it is marked with today's texts.
void settle_older_checkpoints(const Job& job, const Store& store, Agenda& agenda) {
  if (agenda.record.texts.empty()) return;
  const std::vector<std::size_t> jobs = jobs_by_recency(store);
  const JobText last = jobs.empty() ? JobText() : store.jobs()[jobs.front()];
  if (!last.versions.empty()) return;
  const bool edited = !last.sources.empty() && files_digest(last) != files_digest(agenda.record);
  const UnfinishedTasks unfinished(job.store);
  const std::set<TaskId> begun = unfinished.checkpoints();
  TaskDescriber describe(job, stored_file_names(job));
  for (const Task& task : job.tasks) {
    if (!begun.contains(task.id)) continue;
    const Run& row = describe(task);
    try {
      const UnfinishedTasks::Checkpoint saved = unfinished.load(task.id);
      if (row.details.texts.empty() || !saved.texts.empty()) continue;
      if (edited) {
        warn(fmt::format("the plug-ins have changed, so {} starts again", task_name(row)));
        agenda.restarted.push_back(task.id);
      } else {
        unfinished.save(task.id, saved.state, row.details.texts);
      }
    } catch (const DecodeError&) {
      continue;  // The worker that gets the task will say so.
    }
  }
}

/// Reads the store, and writes down what this run sets out to do.
Agenda prepare(const Job& job, const Wishes& wishes, Recorder& recorder) {
  const Store store(job.store);
  std::ranges::for_each(store.warnings(), warn);
  if (const std::uint64_t torn = store.journal_effect().torn_bytes; torn > 0) {
    log_line(fmt::format("Dropping a torn record of {} bytes from the end of the journal.", torn));
  }
  Agenda agenda = make_agenda(job, &store, wishes);
  std::ranges::for_each(agenda.warnings, warn);
  settle_older_checkpoints(job, store, agenda);
  const UnfinishedTasks unfinished(job.store);
  unfinished.tidy();
  std::ranges::sort(agenda.restarted);
  unfinished.remove_if(
      [&](TaskId task) { return std::ranges::binary_search(agenda.restarted, task); });
  if (agenda.plan_is_new) append(recorder, agenda.plan);
  agenda.plan = Plan();
  if (!agenda.redo.empty()) append(recorder, journal::Redo{agenda.redo});
  relabel(job, store, agenda, recorder);
  // Workers record the job as they arrive. Reports follow the last job even if it has no work, and
  // must hear of an edit to a definition even if it is stopped before that.
  const bool cannot_wait = store.size() > 0 && !agenda.record.texts.empty();
  if (agenda.job_is_new && (agenda.to_run.empty() || cannot_wait)) add_own_origin(agenda, recorder);
  return agenda;
}

/// A mark is the cause, and on a second line the host.
std::string crash_details(std::string_view mark) {
  const std::vector<std::string_view> lines = split(mark, '\n');
  return fmt::format("({}){}", lines[0], lines.size() > 1 ? fmt::format(" on {}", lines[1]) : "");
}

/// Fails the tasks that crashed a worker of an earlier run, and takes them off the agenda.
void record_earlier_crashes(const Job& job, Agenda& agenda, Recorder& recorder,
                            SweepSummary& summary) {
  const std::map<TaskId, std::string> crashes = UnfinishedTasks(job.store).crashes();
  if (crashes.empty()) return;
  const std::int64_t origin = add_own_origin(agenda, recorder);
  std::erase_if(agenda.to_run, [&](std::uint32_t index) {
    const auto mark = crashes.find(job.tasks[index].id);
    if (mark == crashes.end()) return false;
    const std::string message = "crashed its worker " + crash_details(mark->second);
    summary.failures.add(record_failure(job, job.tasks[index], message, origin, recorder));
    ++summary.ran;
    return true;
  });
}

SweepSummary run_locked(const Job& job, const SweepOptions& options, Crew& crew,
                        const StoreLock& lock) {
  const UnfinishedTasks unfinished(job.store);
  if (!fs::exists(job.store) &&
      (!journal::file_numbers(job.store).empty() || !unfinished.checkpoints().empty())) {
    warn(
        fmt::format("{0} is gone, but its journal or checkpoints are not, and their work is used; "
                    "to start afresh, remove {0}.* as well",
                    job.store.string()));
  }
  Recorder recorder(job.store, lock);
  Agenda agenda = prepare(job, options.wishes, recorder);
  SweepSummary summary;
  summary.done = agenda.done;
  summary.failures = agenda.failures;
  record_earlier_crashes(job, agenda, recorder, summary);

  summary.stopped_by = reason_to_stop(options);
  if (!agenda.to_run.empty() && summary.stopped_by.empty()) {
    run_tasks(job, agenda, options, crew, recorder, summary);
  }
  crew.dismiss();
  summary.remaining = job.tasks.size() - summary.done - summary.failures.count;

  std::optional<double> asked_at;
  if (!summary.stopped_by.empty()) asked_at = crew.dismissed_at();
  const double allowed = std::max(kSecondsToStop, options.saving_seconds.value_or(0));
  summary.folded = recorder.close([&] {
    if (!asked_at) summary.stopped_by = reason_to_stop(options);
    if (!asked_at && !summary.stopped_by.empty()) asked_at = seconds_elapsed();
    return asked_at && seconds_elapsed() > *asked_at + allowed;
  });
  lock.confirm();
  if (summary.remaining == 0) unfinished.remove_if([](TaskId) { return true; });
  if (summary.remaining == 0 && summary.folded) summary.stopped_by.clear();
  unfinished.tidy();
  return summary;
}

}  // namespace

SweepSummary run_sweep(const Job& job, const SweepOptions& options, Crew& crew) try {
  // What is no store is refused before anything is created beside it.
  if (fs::exists(job.store)) const Store check(job.store, {});
  bool announced = false;
  const StoreLock lock(job.store, [&](const std::string& holder) {
    if (!std::exchange(announced, true)) {
      log_line(fmt::format("Checking whether the holder of the store's lock ({}) lives.", holder));
    }
    if (!reason_to_stop(options).empty()) throw StoppedWhileWaiting();
  });
  return run_locked(job, options, crew, lock);
} catch (const StoppedWhileWaiting&) {
  SweepSummary summary;
  summary.stopped_by = reason_to_stop(options);
  const std::optional<Store> store =
      fs::exists(job.store) ? std::optional(Store(job.store)) : std::nullopt;
  const Agenda agenda = make_agenda(job, store ? &*store : nullptr, {});
  summary.done = agenda.done;
  summary.failures = agenda.failures;
  summary.remaining = agenda.to_run.size();
  return summary;
} catch (const std::runtime_error& error) {
  if (!is_out_of_room(error.what())) throw;
  throw std::runtime_error(fmt::format(
      "{}. All results reported so far are safe: make room, and run the same command again",
      error.what()));
}

void mark_tasks(const Job& job, const Wishes& wishes) {
  const StoreLock lock(job.store);
  Recorder recorder(job.store, lock);
  const Agenda agenda = prepare(job, wishes, recorder);
  recorder.sync();
  if (agenda.to_run.empty()) recorder.close([] { return false; });
}

}  // namespace dcsweep
