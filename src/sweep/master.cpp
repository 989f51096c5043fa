#include "sweep/master.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <map>
#include <set>
#include <span>

#include "base/version.hpp"
#include "base/warning.hpp"
#include "driver/floor.hpp"
#include "store/journal.hpp"
#include "store/unfinished.hpp"
#include "sweep/machine.hpp"
#include "sweep/progress.hpp"
#include "sweep/result.hpp"
#include "sweep/scheduler.hpp"
#include "sweep/signals.hpp"

namespace dcsweep {
namespace {

using Index = Scheduler::Index;

class Master {
 public:
  Master(const Job& job, const Agenda& agenda, const SweepOptions& options, Crew& crew,
         Recorder& recorder, SweepSummary& summary)
      : job_(job),
        agenda_(agenda),
        options_(options),
        crew_(crew),
        recorder_(recorder),
        summary_(summary),
        unfinished_(job.store),
        checkpoints_(unfinished_.checkpoints()),
        progress_(job.tasks.size()),
        finished_before_(summary.done + summary.failures.count - summary.ran) {}

  void run() {
    start();
    while (!crew_.gone_or_overdue()) {
      try {
        if (std::optional<Crew::Event> event = crew_.receive(0.05)) handle(*event);
        if (scheduler_->unfinished() == 0) crew_.dismiss();
        stop(reason_to_stop(options_));
        progress_.update(finished_before_ + recorder_.saved(), summary_.failures.count,
                         scheduler_->seconds_left());
      } catch (const std::exception&) {
        if (!failure_) failure_ = std::current_exception();
        crew_.dismiss();
      }
    }
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  struct WorkerState {
    std::int64_t origin = 0;
    /// What it was given and has not finished or given back, in order.
    std::vector<Index> tasks;
    /// Workers killed in this place since one last finished a task.
    int deaths = 0;
  };

  void start() {
    std::filesystem::create_directories(unfinished_.folder());
    message::Setup setup{.packed_job = pack_job(job_),
                         .files = {},
                         .threads = options_.threads,
                         .checkpoint_seconds = options_.checkpoint_seconds};
    for (const std::string& file : stored_file_names(job_)) setup.files += file + '\0';
    workers_.resize(crew_.start(agenda_.to_run.size(), std::move(setup)));
    scheduler_.emplace(scheduler_items(), workers_.size());
    progress_.say(fmt::format("Running {} of {} on {}.", agenda_.to_run.size(),
                              counted(job_.tasks.size(), "task"),
                              counted(workers_.size(), "worker")));
  }

  [[nodiscard]] const Task& task(Index index) const { return job_.tasks[agenda_.to_run[index]]; }

  [[nodiscard]] std::vector<Scheduler::Item> scheduler_items() const {
    std::vector<Scheduler::Item> items;
    items.reserve(agenda_.to_run.size());
    std::uint32_t group = 0;
    for (Index k = 0; k < agenda_.to_run.size(); ++k) {
      // A file's seeds share their instance too, but there may be far too many to hold together.
      if (k > 0 && (task(k).instance != task(k - 1).instance || task(k).seed != task(k - 1).seed)) {
        ++group;
      }
      items.push_back(
          {agenda_.expected_seconds[agenda_.to_run[k]], group, checkpoints_.contains(task(k).id)});
    }
    return items;
  }

  void handle(Crew::Event& event) {
    if (!event.message) {
      bury(event.worker);
    } else if (const auto* hello = std::get_if<message::Hello>(&*event.message)) {
      greet(event.worker, *hello);
    } else if (auto* report = std::get_if<message::Report>(&*event.message)) {
      accept(event.worker, *report);
    }
  }

  void greet(std::size_t worker, const message::Hello& hello) {
    if (hello.threads < hello.threads_asked && !std::exchange(warned_of_threads_, true)) {
      progress_.say(warning_line(
          fmt::format("{} threads were asked for, but a worker on {} may use only {}; see to "
                      "--cpus-per-task, or give mpirun --bind-to none",
                      hello.threads_asked, hello.host, counted(hello.threads, "CPU"))));
    }
    workers_[worker].origin =
        recorder_.add_origin({started_, build_description(), hello.host, hello.cpu_model,
                              hello.threads, std::ssize(workers_), slurm_job()},
                             {job_.file.string(), job_.text});
    idle_.insert(worker);
    hand_out();
  }

  void accept(std::size_t worker, message::Report& report) {
    WorkerState& state = workers_[worker];
    std::vector<std::filesystem::path> obsolete;
    std::size_t failed = 0;
    for (std::size_t k = 0; k < report.finished.size(); ++k) {
      const message::Report::Finished& finished = report.finished[k];
      scheduler_->observe(state.tasks[k], finished.seconds);
      failed += finished.failed ? 1 : 0;
      summary_.doubtful += finished.doubtful ? 1 : 0;
      if (finished.has_checkpoint) {
        obsolete.push_back(unfinished_.checkpoint_file(task(state.tasks[k]).id));
      }
      state.deaths = 0;
    }
    const auto rest = std::span(state.tasks).subspan(report.finished.size());
    const std::size_t kept = report.busy ? 1 : 0;
    scheduler_->give_back(worker, rest.subspan(kept));
    state.tasks = std::vector(rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(kept));

    if (report.signal != 0) stop(signal_name(report.signal));
    if (!report.error.empty()) crew_.dismiss();
    if (!report.busy) idle_.insert(worker);
    // The worker gets on with its next batch while the last one is written down.
    hand_out();

    if (!report.warning.empty()) progress_.say(warning_line(report.warning));
    record(std::move(report.records), report.finished.size(), failed, std::move(obsolete));
    if (!report.error.empty()) throw std::runtime_error(report.error);
  }

  void record(std::string records, std::size_t count, std::size_t failed,
              std::vector<std::filesystem::path> obsolete) {
    if (count == 0) return;
    if (failed > 0 || (summary_.doubtful > 0 && summary_.first_doubt.empty()))
      note_trouble(records);
    summary_.ran += count;
    summary_.done += count - failed;
    recorder_.append(std::move(records), count, std::move(obsolete));
  }

  void note_trouble(std::string_view records) {
    Run run;
    journal::scan(records, [&](const journal::Record& record) {
      const auto& place = std::get<journal::ResultPlace>(record);
      journal::decode_run(records.substr(place.offset, place.run_bytes), run);
      if (summary_.first_doubt.empty() && is_doubtful(run.message)) {
        summary_.first_doubt = task_name(run) + ": " + run.message;
      }
      if (run.status != Status::failed) return;
      summary_.failures.add(run);
      if (summary_.failures.count <= Failures::kShown)
        progress_.say(summary_.failures.lines.back());
    });
  }

  void hand_out() {
    while (!idle_.empty() && !crew_.dismissed()) {
      const std::size_t worker = *idle_.begin();
      WorkerState& state = workers_[worker];
      state.tasks = scheduler_->next(worker);
      if (state.tasks.empty()) return;
      idle_.erase(idle_.begin());
      message::Batch batch{state.origin, {}};
      batch.entries.reserve(state.tasks.size());
      for (const Index index : state.tasks) {
        batch.entries.push_back({task(index), checkpoints_.contains(task(index).id)});
      }
      crew_.send(worker, std::move(batch));
    }
  }

  /// A local worker has died. Only a task that left a crash mark takes the blame.
  void bury(std::size_t worker) {
    constexpr int kMostDeaths = 3;
    WorkerState& state = workers_[worker];
    idle_.erase(worker);
    const std::map<TaskId, std::string> crashes = unfinished_.crashes();
    checkpoints_ = unfinished_.checkpoints();
    const auto crashed = std::ranges::find_if(
        state.tasks, [&](Index index) { return crashes.contains(task(index).id); });
    if (crashed != state.tasks.end()) {
      const Task& culprit = task(*crashed);
      const Run run = record_crash(job_, culprit, crashes.at(culprit.id), state.origin, recorder_);
      summary_.failures.add(run);
      ++summary_.ran;
      scheduler_->observe(*crashed, 0);
      state.tasks.erase(crashed);
    } else {
      ++state.deaths;
      progress_.say(warning_line("a worker was killed; its tasks go to another"));
    }
    scheduler_->give_back(worker, std::exchange(state.tasks, {}));
    if (state.deaths > kMostDeaths) {
      throw std::runtime_error("workers keep being killed; is the machine short of memory?");
    }
    if (!crew_.dismissed()) crew_.replace(worker);
    hand_out();
  }

  void stop(const std::string& reason) {
    if (reason.empty() || crew_.dismissed()) return;
    summary_.stopped_by = reason;
    crew_.dismiss_in_haste();
  }

  const Job& job_;
  const Agenda& agenda_;
  const SweepOptions& options_;
  Crew& crew_;
  Recorder& recorder_;
  SweepSummary& summary_;

  const UnfinishedTasks unfinished_;
  std::set<TaskId> checkpoints_;
  Progress progress_;
  const std::size_t finished_before_;
  const std::string started_ = current_time();
  std::optional<Scheduler> scheduler_;
  std::vector<WorkerState> workers_;
  std::set<std::size_t> idle_;
  bool warned_of_threads_ = false;
  std::exception_ptr failure_;
};

}  // namespace

std::string reason_to_stop(const SweepOptions& options) {
  if (stop_signal() != 0) return signal_name(stop_signal());
  return seconds_elapsed() >= options.stop_at ? "the clock" : "";
}

Run record_crash(const Job& job, const Task& task, const std::string& cause, std::int64_t origin,
                 Recorder& recorder) {
  Result result{TaskDescriber(job, stored_file_names(job))(task), {}};
  result.run.origin = origin;
  set_outcome(result, failed_outcome(fmt::format("crashed its worker ({})", cause)));
  std::string record;
  journal::encode(record, result);
  const UnfinishedTasks unfinished(job.store);
  recorder.append(std::move(record), 1,
                  {unfinished.checkpoint_file(task.id), unfinished.crash_file(task.id)});
  return result.run;
}

void run_tasks(const Job& job, const Agenda& agenda, const SweepOptions& options, Crew& crew,
               Recorder& recorder, SweepSummary& summary) {
  Master(job, agenda, options, crew, recorder, summary).run();
}

}  // namespace dcsweep
