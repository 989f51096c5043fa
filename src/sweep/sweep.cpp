#include "sweep/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "base/version.hpp"
#include "base/warning.hpp"
#include "job/outline.hpp"
#include "store/journal.hpp"
#include "store/recorder.hpp"
#include "store/unfinished.hpp"
#include "sweep/machine.hpp"
#include "sweep/master.hpp"
#include "sweep/result.hpp"
#include "sweep/stored_plugins.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// After a request to stop, the last fold gets until then, which leaves a second to exit.
constexpr double kSecondsToStop = 4;

struct StoppedWhileWaiting : std::exception {};

void append(Recorder& recorder, const auto& content) {
  std::string record;
  journal::encode(record, content);
  recorder.append(std::move(record));
}

void relabel(const Job& job, const Store& store, const Agenda& agenda, Recorder& recorder) {
  if (agenda.relabel.empty()) return;
  fmt::print(stderr, "Updating the names, files or best known costs of {} rows from the job.\n",
             agenda.relabel.size());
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

std::int64_t add_own_origin(const Job& job, Recorder& recorder) {
  return recorder.add_origin(
      {current_time(), build_description(), host_name(), cpu_model(), 1, 1, slurm_job()},
      job_text(job));
}

/// Reports follow the sets and the order of variants of the last job, even if it had no work.
void record_idle_job(const Job& job, const Store& store, Recorder& recorder) {
  const std::vector<std::size_t> jobs = jobs_by_recency(store);
  if (jobs.empty() || outline_job(store.jobs()[jobs.front()].text) == outline_job(job.text)) return;
  add_own_origin(job, recorder);
}

/// Reads the store, and writes down what this run sets out to do.
Agenda prepare(const Job& job, const SweepOptions& options, Recorder& recorder) {
  const Store store(job.store);
  std::ranges::for_each(store.warnings(), warn);
  if (const std::uint64_t torn = store.journal_effect().torn_bytes; torn > 0) {
    fmt::print(stderr, "Dropping a torn record of {} bytes from the end of the journal.\n", torn);
  }
  Agenda agenda = make_agenda(job, &store, options.retry_failed, options.rerun);
  std::ranges::for_each(changed_plugins(job, store, agenda.restarted), warn);
  const UnfinishedTasks unfinished(job.store);
  unfinished.tidy();
  std::ranges::sort(agenda.restarted);
  unfinished.remove_if(
      [&](TaskId task) { return std::ranges::binary_search(agenda.restarted, task); });
  if (agenda.plan_is_new) append(recorder, agenda.plan);
  agenda.plan = Plan();
  if (!agenda.redo.empty()) append(recorder, journal::Redo{agenda.redo});
  relabel(job, store, agenda, recorder);
  if (agenda.to_run.empty()) record_idle_job(job, store, recorder);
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
  const std::int64_t origin = add_own_origin(job, recorder);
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
  Agenda agenda = prepare(job, options, recorder);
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
      fmt::print(stderr, "Checking whether the holder of the store's lock ({}) lives.\n", holder);
    }
    if (!reason_to_stop(options).empty()) throw StoppedWhileWaiting();
  });
  return run_locked(job, options, crew, lock);
} catch (const StoppedWhileWaiting&) {
  SweepSummary summary;
  summary.stopped_by = reason_to_stop(options);
  const std::optional<Store> store =
      fs::exists(job.store) ? std::optional(Store(job.store)) : std::nullopt;
  const Agenda agenda = make_agenda(job, store ? &*store : nullptr, false, {});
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

void mark_tasks(const Job& job, const SweepOptions& options) {
  const StoreLock lock(job.store);
  Recorder recorder(job.store, lock);
  prepare(job, options, recorder);
  recorder.sync();
}

}  // namespace dcsweep
