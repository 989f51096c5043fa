#include "sweep/master.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <deque>
#include <exception>
#include <map>
#include <set>
#include <span>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "base/warning.hpp"
#include "store/journal.hpp"
#include "store/unfinished.hpp"
#include "sweep/blame.hpp"
#include "sweep/lookout.hpp"
#include "sweep/machine.hpp"
#include "sweep/progress.hpp"
#include "sweep/result.hpp"
#include "sweep/scheduler.hpp"
#include "sweep/signals.hpp"

namespace dcsweep {
namespace {

using Index = Scheduler::Index;
using Presence = Crew::Member::State;

constexpr double kPatrolSeconds = 0.1;
constexpr double kActivitySeconds = 2;
/// A job that is killed loses its processes one by one. So a death counts against a task only once
/// the master has outlived it by this long.
constexpr double kMourningSeconds = 0.5;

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
        deaths_(unfinished_.deaths()),
        progress_(job.tasks.size()),
        finished_before_(summary.done + summary.failures.count - summary.ran) {}

  void run() {
    start();
    while (!crew_.gone_or_overdue()) {
      try {
        if (std::optional<Crew::Event> event = crew_.receive(0.05)) handle(*event);
        if (crew_.now() >= patrol_at_ && !crew_.dismissed()) patrol();
        if (scheduler_->unfinished() == 0) crew_.dismiss();
        stop(reason_to_stop(options_));
        show_progress();
      } catch (const std::exception&) {
        if (!failure_) failure_ = std::current_exception();
        crew_.dismiss();
      }
    }
    if (failure_) std::rethrow_exception(failure_);
    for (const Casualty& casualty : casualties_) judge(casualty);
    give_up_on_the_late();
    if (unsaved_failures_.empty()) return;
    recorder_.sync();
    show_progress();
  }

 private:
  struct WorkerState {
    std::int64_t origin = 0;
    /// What it was given and has not finished or given back, in order.
    std::vector<Index> tasks;
    /// Workers that ended in this place by no task's fault, since one last finished a task.
    int false_starts = 0;
    Alarm alarm = Alarm::none;
    double alarm_at = 0;
  };

  struct Casualty {
    Index task = 0;
    std::size_t worker = 0;
    Death death;
    Alarm alarm = Alarm::none;
    double at = 0;
  };

  void start() {
    std::filesystem::create_directories(unfinished_.folder());
    message::Setup setup{.packed_job = pack_job(job_),
                         .files = {},
                         .threads = options_.threads,
                         .checkpoint_seconds = options_.checkpoint_seconds,
                         .pulse_seconds = std::min(1.0, options_.silence_seconds / 8),
                         .lock = recorder_.lock().identity()};
    for (const std::string& file : stored_file_names(job_)) setup.files += file + '\0';
    workers_.resize(crew_.start(agenda_.to_run.size(), std::move(setup)));
    scheduler_.emplace(scheduler_items(), workers_.size());
    for (Index k = 0; k < agenda_.to_run.size() && !deaths_.empty(); ++k) {
      const auto hosts = deaths_.find(task(k).id);
      if (hosts == deaths_.end()) continue;
      blame_.suspect(k, static_cast<int>(hosts->second.size()),
                     {hosts->second.begin(), hosts->second.end()});
    }
    progress_.say(fmt::format("Running {} of {} on {}.", agenda_.to_run.size(),
                              counted(job_.tasks.size(), "task"),
                              counted(workers_.size(), "worker")));
  }

  [[nodiscard]] const Task& task(Index index) const { return job_.tasks[agenda_.to_run[index]]; }

  std::string name_of(Index index) { return task_name(describe_(task(index))); }

  /// As far as its last pulse tells.
  [[nodiscard]] std::optional<Index> task_of(std::size_t worker) const {
    const std::vector<Index>& tasks = workers_[worker].tasks;
    if (tasks.empty()) return std::nullopt;
    const auto found = std::ranges::find(tasks, crew_[worker].pulse.task,
                                         [&](Index index) { return task(index).id; });
    return found != tasks.end() ? *found : tasks.front();
  }

  void warn_that(const std::string& message) { progress_.say(warning_line(message)); }

  [[nodiscard]] std::vector<Scheduler::Item> scheduler_items() const {
    std::vector<Scheduler::Item> items;
    items.reserve(agenda_.to_run.size());
    std::uint32_t group = 0;
    for (Index k = 0; k < agenda_.to_run.size(); ++k) {
      // A file's seeds share their instance too, but there may be far too many to hold together.
      if (k > 0 && (task(k).instance != task(k - 1).instance || task(k).seed != task(k - 1).seed)) {
        ++group;
      }
      items.push_back({agenda_.expected_seconds[agenda_.to_run[k]], group,
                       checkpoints_.contains(task(k).id), deaths_.contains(task(k).id)});
    }
    return items;
  }

  void handle(Crew::Event& event) {
    if (auto* report = std::get_if<message::Report>(&event.content)) {
      accept(event.worker, *report);
    } else if (const auto* hello = std::get_if<message::Hello>(&event.content)) {
      greet(event.worker, *hello);
    } else {
      bury(event.worker, std::get<Death>(event.content));
    }
  }

  void greet(std::size_t worker, const message::Hello& hello) {
    if (hello.threads < hello.threads_asked && !std::exchange(warned_of_threads_, true)) {
      progress_.say(warning_line(
          fmt::format("{} threads were asked for, but a worker on {} may use only {}; see to "
                      "--cpus-per-task, or give mpirun --bind-to none",
                      hello.threads_asked, hello.host, counted(hello.threads, "CPU"))));
    }
    workers_[worker].origin = recorder_.add_origin(
        {started_, build_description(), hello.host, hello.cpu_model, hello.threads,
         std::ssize(workers_), slurm_job(), 0, agenda_.timestamp},
        agenda_.record);
    workers_[worker].alarm = Alarm::none;
    if (retired_.contains(hello.host)) return crew_.send_home(worker);
    if (hosts_.insert(hello.host).second) blame_.set_hosts(hosts_, awaits_hosts_);
    idle_.insert(worker);
    hand_out();
  }

  void accept(std::size_t worker, message::Report& report) {
    using Failure = message::Report::Failure;
    WorkerState& state = workers_[worker];
    const std::string& host = crew_[worker].host;
    std::vector<std::filesystem::path> obsolete;
    Blame::Hosts bad_hosts;
    bool flagged = false;
    std::size_t count = 0, failed = 0, read = 0, written = 0;
    for (std::size_t k = 0; k < report.finished.size(); ++k) {
      const message::Report::Finished& finished = report.finished[k];
      const Index index = state.tasks[k];
      const char* const bytes = &report.records[std::exchange(read, read + finished.bytes)];
      state.false_starts = 0;
      if (finished.failure == Failure::none) {
        bad_hosts.merge(blame_.succeeded(index, host));
      } else if (finished.failure == Failure::of_task) {
        blame_.forget(index);
      } else if (blame_.failed(index, host, finished.failure == Failure::unreadable)) {
        note_excuse(host, {bytes, finished.bytes});
        continue;
      }
      // The records of tasks that get another try are squeezed out.
      if (written + finished.bytes != read) {
        std::memmove(&report.records[written], bytes, finished.bytes);
      }
      written += finished.bytes;
      ++count;
      scheduler_->observe(index, finished.seconds);
      failed += finished.failure != Failure::none ? 1 : 0;
      flagged = flagged || finished.flagged;
      const TaskId id = task(index).id;
      if (finished.has_checkpoint) obsolete.push_back(unfinished_.checkpoint_file(id));
      if (deaths_.erase(id) > 0) obsolete.push_back(unfinished_.deaths_file(id));
    }
    report.records.resize(written);
    const auto rest = std::span(state.tasks).subspan(report.finished.size());
    const std::size_t kept = report.busy ? 1 : 0;
    if (retired_.contains(host) || !report.error.empty()) checkpoints_ = unfinished_.checkpoints();
    give_back(worker, rest.subspan(kept));
    state.tasks = std::vector(rest.begin(), rest.begin() + static_cast<std::ptrdiff_t>(kept));

    if (report.signal != 0) stop(signal_name(report.signal));
    for (const std::string& bad : bad_hosts) {
      retire(bad, "tasks fail there and succeed elsewhere, as in " + excuses_[bad]);
    }
    const bool fatal =
        !report.error.empty() && (is_out_of_room(report.error) || !retire(host, report.error));
    if (fatal) crew_.dismiss();
    if (!report.busy && !retired_.contains(host)) idle_.insert(worker);
    // The worker gets on with its next batch while the last one is written down.
    hand_out();

    if (!report.warning.empty()) warn_that(report.warning);
    if (failed > 0 || flagged) note_trouble(report.records, summary_.ran + count);
    record(std::move(report.records), count, failed, std::move(obsolete));
    if (fatal) throw std::runtime_error(fmt::format("{} (on {})", report.error, host));
  }

  void note_excuse(const std::string& host, std::string_view record) {
    journal::scan(record, [&](const journal::Record& entry) {
      const auto& place = std::get<journal::ResultPlace>(entry);
      Run run;
      journal::decode_run(record.substr(place.offset, place.run_bytes), run);
      excuses_[host] = task_name(run) + ": " + run.message;
    });
  }

  void record(std::string records, std::size_t count, std::size_t failed,
              std::vector<std::filesystem::path> obsolete) {
    if (count == 0) return;
    result_at_ = crew_.now();
    summary_.ran += count;
    summary_.done += count - failed;
    recorder_.append(std::move(records), count, std::move(obsolete));
  }

  /// The records will be safe once so many results are.
  void note_trouble(std::string_view records, std::size_t results) {
    Run run;
    journal::scan(records, [&](const journal::Record& record) {
      const auto& place = std::get<journal::ResultPlace>(record);
      journal::decode_run(records.substr(place.offset, place.run_bytes), run);
      if (run.status == Status::failed) {
        summary_.failures.add(run);
        const bool is_shown = summary_.failures.count <= Failures::kShown;
        unsaved_failures_.emplace_back(results, is_shown ? summary_.failures.lines.back() : "");
      } else if (!run.details.flags.empty()) {
        for (const std::string_view word : split(run.details.flags, ' ')) {
          auto& [count, first] = summary_.flagged[std::string(word)];
          if (count++ == 0) first = task_name(run) + ": " + run.message;
        }
      }
    });
  }

  /// Nothing is reported until its row would outlast a kill.
  void show_progress() {
    const std::size_t saved = recorder_.saved();
    for (; !unsaved_failures_.empty() && unsaved_failures_.front().first <= saved;
         unsaved_failures_.pop_front()) {
      if (const std::string& line = unsaved_failures_.front().second; !line.empty())
        progress_.say(line);
    }
    progress_.update(finished_before_ + saved, summary_.failures.count - unsaved_failures_.size(),
                     scheduler_->seconds_left());
  }

  std::vector<Index> next_tasks(std::size_t worker) {
    const std::string& host = crew_[worker].host;
    if (const std::optional<Index> urgent = blame_.next(host, true)) return {*urgent};
    if (std::vector<Index> batch = scheduler_->next(worker); !batch.empty()) return batch;
    if (const std::optional<Index> suspect = blame_.next(host, false)) return {*suspect};
    return {};
  }

  /// A task that one host must not have may suit another, but only the patrol has time to ask
  /// `everybody`.
  void hand_out(bool everybody = false) {
    for (auto worker = idle_.begin(); worker != idle_.end() && !crew_.dismissed();) {
      WorkerState& state = workers_[*worker];
      state.tasks = next_tasks(*worker);
      if (state.tasks.empty()) {
        if (!everybody) return;
        ++worker;
        continue;
      }
      message::Batch batch{state.origin, {}};
      batch.entries.reserve(state.tasks.size());
      for (const Index index : state.tasks) {
        batch.entries.push_back({task(index), checkpoints_.contains(task(index).id)});
      }
      crew_.send(*worker, std::move(batch));
      worker = idle_.erase(worker);
    }
  }

  void give_back(std::size_t worker, std::span<const Index> tasks) {
    if (tasks.size() != 1 || !blame_.give_back(tasks.front())) scheduler_->give_back(worker, tasks);
  }

  void take_all_from(std::size_t worker) {
    if (workers_[worker].tasks.empty()) return;
    checkpoints_ = unfinished_.checkpoints();
    give_back(worker, std::exchange(workers_[worker].tasks, {}));
  }

  void bury(std::size_t worker, const Death& death) {
    constexpr int kMostFalseStarts = 3;
    WorkerState& state = workers_[worker];
    idle_.erase(worker);
    if (crew_.dismissed()) return;
    const auto victim =
        std::ranges::find(state.tasks, death.task, [&](Index index) { return task(index).id; });
    // A worker that fell silent without being frozen was only out of reach.
    if (victim != state.tasks.end() && (state.alarm != Alarm::silent || death.frozen)) {
      casualties_.push_back({*victim, worker, death, state.alarm, crew_.now()});
      checkpoints_ = unfinished_.checkpoints();
      state.tasks.erase(victim);
    } else if (state.alarm == Alarm::none && !retired_.contains(crew_[worker].host)) {
      warn_that(fmt::format("{} died between tasks ({})", crew_.describe(worker), cause_of(death)));
      ++state.false_starts;
    }
    take_all_from(worker);
    state.alarm = Alarm::none;
    if (state.false_starts > kMostFalseStarts) {
      warn_that(crew_.describe(worker) + " keeps dying, and is retired");
    } else if (!retired_.contains(crew_[worker].host)) {
      crew_.replace(worker);
    }
    hand_out();
  }

  /// A crash is the task's own doing, unless it is the host's. Any other death may be chance.
  void judge(const Casualty& casualty) {
    const Death& death = casualty.death;
    const Task& victim = task(casualty.task);
    const std::string& host = crew_[casualty.worker].host;
    const bool is_late = casualty.alarm == Alarm::overdue || casualty.alarm == Alarm::unbuilt;
    const std::string details = fmt::format("({}) on {}, at a peak of {} of memory",
                                            is_late ? "far past its time limit" : cause_of(death),
                                            host, format_bytes(death.peak_bytes));
    std::string message;
    bool again = false;
    if (casualty.alarm == Alarm::unbuilt) {
      message =
          "building its instance did not end " + details + "; if it needs longer, raise --silence";
      again = blame_.failed(casualty.task, host, false);
    } else if (death.signal == 0 || is_crash_signal(death.signal)) {
      message = "crashed its worker " + details;
      again = blame_.failed(casualty.task, host, false);
    } else {
      std::vector<std::string>& hosts = deaths_[victim.id];
      hosts.push_back(host);
      message = fmt::format("its worker died {}, last {}", counted(hosts.size(), "time"), details);
      again = blame_.died(casualty.task, host, static_cast<int>(hosts.size()));
      if (again) unfinished_.set_deaths(victim.id, hosts);
      if (!again && death.signal == SIGKILL && !death.frozen && !is_late) {
        message += "; it probably ran out of memory";
      }
    }
    excuses_[host] = name_of(casualty.task) + ": " + message;
    if (again) return warn_that(excuses_[host] + "; it will be tried again");
    summary_.failures.add(
        record_failure(job_, victim, message, workers_[casualty.worker].origin, recorder_));
    unsaved_failures_.emplace_back(++summary_.ran, "failed: " + excuses_[host]);
    scheduler_->observe(casualty.task, 0);
  }

  /// False if it is the last host, which a sweep cannot do without.
  bool retire(const std::string& host, const std::string& reason) {
    if (retired_.contains(host)) return true;
    if (!awaits_hosts_ && hosts_ == Blame::Hosts{host}) return false;
    retired_[host] = reason;
    warn_that(fmt::format("host {} is retired: {}", host, reason));
    hosts_.erase(host);
    blame_.set_hosts(hosts_, awaits_hosts_);
    const std::vector<Index> victims = blame_.acquit_victims_of(host);
    for (const Index index : victims) {
      if (deaths_.erase(task(index).id) > 0) unfinished_.set_deaths(task(index).id, {});
    }
    scheduler_->give_back(0, victims);
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      if (crew_[worker].host != host) continue;
      idle_.erase(worker);
      crew_.send_home(worker);
    }
    return true;
  }

  void patrol() {
    patrol_at_ = crew_.now() + kPatrolSeconds;
    if (crew_.now() >= activity_at_) publish_activity();
    while (!casualties_.empty() && crew_.now() >= casualties_.front().at + kMourningSeconds) {
      const Casualty casualty = casualties_.front();
      casualties_.pop_front();
      judge(casualty);
    }
    // A thread can be neither killed nor replaced.
    if (crew_.kind() != Hub::Kind::thread) {
      for (std::size_t worker = 0; worker < workers_.size(); ++worker) look_after(worker);
    }
    count_heads();
    hand_out(true);
  }

  void look_after(std::size_t worker) {
    // Its Death tells whether its task is to blame, but may never come.
    constexpr double kSecondsToDie = 2;
    WorkerState& state = workers_[worker];
    const Crew::Member& member = crew_[worker];
    if (state.alarm != Alarm::none) {
      if (crew_.now() > state.alarm_at + kSecondsToDie) take_all_from(worker);
      return;
    }
    const bool fresh = crew_.now() - member.task_since < options_.silence_seconds &&
                       crew_.now() - member.heard_at < options_.silence_seconds;
    if (fresh) return;
    const std::optional<Index> index = task_of(worker);
    state.alarm =
        alarm_for(member, index ? allowance_of(job_, task(*index), reading_seconds_) : Allowance{},
                  crew_.now(), options_.silence_seconds);
    if (state.alarm == Alarm::none) return;
    state.alarm_at = crew_.now();
    const std::string who = crew_.describe(worker);
    const std::string silence = format_duration(options_.silence_seconds);
    if (state.alarm == Alarm::unanswered) {
      return warn_that(fmt::format("{} has not answered in {}; going on without it", who, silence));
    }
    warn_that(fmt::format(
        "{} {}{}", who,
        state.alarm == Alarm::silent ? "has been silent for " + silence
                                     : "is stuck far past its task's time limit",
        index ? fmt::format("; its task ({}) goes to another worker", name_of(*index)) : ""));
    idle_.erase(worker);
    crew_.write_off(worker);
  }

  /// Finds the hosts that can take tasks. Without any, only a new start of the ranks can help.
  void count_heads() {
    Blame::Hosts hosts;
    bool awaited = false, starting = false, all_gone = true;
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      const Crew::Member& member = crew_[worker];
      if (member.state == Presence::gone || retired_.contains(member.host)) continue;
      all_gone = false;
      starting = starting || member.state == Presence::starting;
      if (workers_[worker].alarm != Alarm::none) continue;
      awaited = awaited || member.host.empty();
      if (!member.host.empty()) hosts.insert(member.host);
    }
    if (all_gone) {
      throw std::runtime_error("no worker is left, for the reasons above");
    }
    if (awaited || !hosts.empty()) manned_at_ = crew_.now();
    const double patience = options_.silence_seconds;
    if (crew_.now() - manned_at_ > (starting ? 4 * patience : std::clamp(patience, 3.0, 10.0))) {
      stop("the silence of all workers");
    }
    hosts_ = std::move(hosts);
    awaits_hosts_ = awaited && crew_.kind() == Hub::Kind::ranks;
    blame_.set_hosts(hosts_, awaits_hosts_);
  }

  /// Also ends a master that a later round has replaced, even if it has nothing to record.
  void publish_activity() {
    activity_at_ = crew_.now() + kActivitySeconds;
    recorder_.lock().confirm();
    Activity activity;
    activity.lock = recorder_.lock().identity();
    activity.seconds_running = crew_.now();
    if (result_at_) activity.seconds_since_result = crew_.now() - *result_at_;
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      const std::optional<Index> index = task_of(worker);
      activity.workers.push_back(activity_of(crew_, worker, index ? name_of(*index) : ""));
    }
    for (const auto& [host, reason] : retired_) activity.retired.push_back({host, reason});
    write_activity(job_.store, activity);
  }

  void give_up_on_the_late() {
    for (std::size_t worker = 0; worker < workers_.size(); ++worker) {
      if (const std::optional<Index> index = task_of(worker)) {
        warn_that(fmt::format("{} did not save in time, so the work on {} is lost since its {}",
                              crew_.describe(worker), name_of(*index),
                              std::filesystem::exists(unfinished_.checkpoint_file(task(*index).id))
                                  ? "last checkpoint"
                                  : "start"));
      }
      if (crew_[worker].state == Presence::present) crew_.write_off(worker);
    }
  }

  void stop(const std::string& reason) {
    if (reason.empty() || crew_.dismissed()) return;
    summary_.stopped_by = reason;
    crew_.dismiss_in_haste(options_.saving_seconds);
  }

  const Job& job_;
  const Agenda& agenda_;
  const SweepOptions& options_;
  Crew& crew_;
  Recorder& recorder_;
  SweepSummary& summary_;

  const UnfinishedTasks unfinished_;
  std::set<TaskId> checkpoints_;
  /// The hosts on which each task's workers died.
  std::map<TaskId, std::vector<std::string>> deaths_;
  Progress progress_;
  const std::size_t finished_before_;
  const std::string started_ = current_time();
  std::optional<Scheduler> scheduler_;
  std::vector<WorkerState> workers_;
  const double reading_seconds_ = seconds_elapsed();
  std::set<std::size_t> idle_;
  /// Each with the count of saved results at which it is safe, and the line to print, if any.
  std::deque<std::pair<std::size_t, std::string>> unsaved_failures_;

  TaskDescriber describe_{job_, stored_file_names(job_)};
  Blame blame_;
  std::deque<Casualty> casualties_;
  Blame::Hosts hosts_;
  bool awaits_hosts_ = crew_.kind() == Hub::Kind::ranks;
  /// By host: its last mishap, and why it was retired.
  std::map<std::string, std::string> excuses_, retired_;

  // By Crew::now().
  double patrol_at_ = 0;
  double activity_at_ = 3 * kPatrolSeconds;
  double manned_at_ = 0;
  std::optional<double> result_at_;

  bool warned_of_threads_ = false;
  std::exception_ptr failure_;
};

}  // namespace

bool is_out_of_room(std::string_view message) {
  return std::ranges::any_of(std::array{ENOSPC, EDQUOT, EFBIG}, [&](int cause) {
    return message.find(std::strerror(cause)) != std::string_view::npos;
  });
}

std::string reason_to_stop(const SweepOptions& options) {
  if (stop_signal() != 0) return signal_name(stop_signal());
  return seconds_elapsed() >= options.stop_at ? "the clock" : "";
}

Run record_failure(const Job& job, const Task& task, std::string message, std::int64_t origin,
                   Recorder& recorder) {
  Result result{TaskDescriber(job, stored_file_names(job))(task), {}};
  result.run.origin = origin;
  set_outcome(result, failed_outcome(std::move(message)));
  std::string record;
  journal::encode(record, result);
  const UnfinishedTasks unfinished(job.store);
  recorder.append(std::move(record), 1,
                  {unfinished.checkpoint_file(task.id), unfinished.crash_file(task.id),
                   unfinished.deaths_file(task.id)});
  return result.run;
}

void run_tasks(const Job& job, const Agenda& agenda, const SweepOptions& options, Crew& crew,
               Recorder& recorder, SweepSummary& summary) {
  Master(job, agenda, options, crew, recorder, summary).run();
}

}  // namespace dcsweep
