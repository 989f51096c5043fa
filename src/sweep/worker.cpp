#include "sweep/worker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <condition_variable>
#include <new>
#include <thread>
#include <utility>

#include "base/text.hpp"
#include "store/bytes.hpp"
#include "store/journal.hpp"
#include "store/lock.hpp"
#include "store/unfinished.hpp"
#include "sweep/machine.hpp"
#include "sweep/messages.hpp"
#include "sweep/result.hpp"
#include "sweep/scheduler.hpp"
#include "sweep/signals.hpp"

namespace dcsweep {
namespace {

constexpr double kListenSeconds = 0.02;
constexpr std::size_t kMostReportBytes = std::size_t{8} << 20;
/// A task that fails sooner than this is cheap to try on another host.
constexpr double kQuickFailureSeconds = 10;

using Failure = message::Report::Failure;

/// On a thread of its own, which no task can hold up.
void send_pulses(const std::stop_token& stop, Link& link, double seconds) {
  std::mutex mutex;
  std::condition_variable_any timer;
  std::unique_lock lock(mutex);
  const Slate& slate = link.slate();
  while (!timer.wait_for(lock, stop, std::chrono::duration<double>(seconds),
                         [&] { return stop.stop_requested(); })) {
    link.send(message::encode(message::Pulse{slate.task(), slate.steps, slate.phase}));
  }
}

class Worker {
 public:
  Worker(Link& link, bool own_process)
      : link_(link), slate_(link.slate()), own_process_(own_process) {}

  void serve() {
    while (!told_to_finish_) {
      try {
        listen(0.1);
        if (batch_) run_batch();
        if (stop_signal() != 0 && !signal_reported_) send_report();
      } catch (const std::exception& error) {
        broken_ = true;
        batch_.reset();
        report_ = {};
        report_.error = error.what();
        send_report();
      }
    }
  }

 private:
  void listen(double seconds) {
    std::optional<std::string> bytes = link_.receive(seconds);
    if (!bytes) return;
    message::Message message = message::decode(std::move(*bytes));
    if (const auto* setup = std::get_if<message::Setup>(&message)) {
      set_up(*setup);
    } else if (auto* batch = std::get_if<message::Batch>(&message)) {
      if (!broken_) batch_ = std::move(*batch);
    } else {
      told_to_finish_ = true;
    }
  }

  void set_up(const message::Setup& setup) {
    threads_ = setup.threads > 0 ? std::min(setup.threads, allowed_cpus())
                                 : default_threads(setup.siblings);
    const int asked = setup.threads > 0 ? setup.threads : slurm_cpus() / setup.siblings;
    link_.send(message::encode(message::Hello{host_name(), cpu_model(), threads_, asked}));
    pulses_ = std::jthread(send_pulses, std::ref(link_), setup.pulse_seconds);

    job_ = unpack_job(setup.packed_job);
    const std::vector<std::string_view> files = split(setup.files, '\0');
    describe_.emplace(job_, std::vector<std::string>(files.begin(), files.end()));
    unfinished_.emplace(job_.store);
    lock_ = setup.lock;
    control_.checkpoint_seconds = setup.checkpoint_seconds;
    control_.should_stop = [this] { return interrupts_task(); };
    control_.save = [this](const std::string& checkpoint) { save(checkpoint); };
    if (!own_process_) mark_crashes(unfinished_->folder(), threads_ > 1);
  }

  void run_batch() {
    double now = seconds_elapsed();
    overdue_at_ = now + Scheduler::kOverdueSeconds;
    rest_given_back_ = false;
    for (const message::Batch::Entry& entry : batch_->entries) {
      if (must_stop(now)) break;
      std::optional<Outcome> outcome = run(entry);
      if (!outcome) break;
      const double begun = std::exchange(now, seconds_elapsed());
      add_result(entry.task, std::move(*outcome), now - begun);
      if (rest_given_back_ || now >= overdue_at_ || report_.records.size() >= kMostReportBytes)
        break;
    }
    batch_.reset();
    send_report();
    enter(Phase::idle);
  }

  void add_result(const Task& task, Outcome outcome, double seconds) {
    result_.run = (*describe_)(task);
    result_.run.origin = batch_->origin;
    const std::size_t start = report_.records.size();
    try {
      encode_result(std::move(outcome));
    } catch (const std::bad_alloc&) {
      report_.records.resize(start);
      encode_result(failed_outcome("out of memory while storing the result"));
    }
    Failure failure = Failure::none;
    if (result_.run.status == Status::failed) {
      failure = seconds < kQuickFailureSeconds ? std::max(failure_, Failure::unclear) : failure_;
    }
    report_.finished.push_back({seconds, report_.records.size() - start, failure, has_checkpoint_,
                                !result_.run.details.flags.empty()});
  }

  void encode_result(Outcome outcome) {
    if (outcome.summary.message == std::bad_alloc().what()) {
      outcome.summary.message = "out of memory";
    }
    if (outcome.summary.message.starts_with("out of memory")) failure_ = Failure::unclear;
    set_outcome(result_, std::move(outcome));
    if (result_.run.status == Status::failed) result_.run.message += " (on " + host_name() + ")";
    // A string that outgrows its room takes twice as much, which a long trace cannot afford.
    const std::size_t bytes = result_.answer.trace.size() * sizeof(Iteration) +
                              result_.answer.point.size() * sizeof(double);
    if (bytes > kMostReportBytes) report_.records.reserve(bytes + 2 * kMostReportBytes);
    journal::encode(report_.records, result_);
    result_.answer = {};
  }

  void enter(Phase phase) { slate_.phase.store(phase, std::memory_order_relaxed); }

  /// Nothing if the task was interrupted.
  std::optional<Outcome> run(const message::Batch::Entry& entry) {
    slate_.task_high.store(entry.task.id.high, std::memory_order_relaxed);
    slate_.task_low.store(entry.task.id.low, std::memory_order_relaxed);
    enter(Phase::building);
    const std::string checkpoint = entry.has_checkpoint ? load_checkpoint(entry.task) : "";
    control_.resume_from = checkpoint;
    has_checkpoint_ = entry.has_checkpoint;
    task_ = entry.task;
    const RunningTask running(task_.id);
    try {
      RunSettings settings = run_settings(job_, entry.task);
      settings.threads = threads_;
      const bool from_file = files_of(job_.instances[entry.task.instance].spec).has_value();
      failure_ = from_file ? Failure::unreadable : Failure::unclear;
      const Instance& instance = instance_for(entry.task, settings.check);
      failure_ = Failure::of_task;
      enter(Phase::solving);
      return run_task(instance, settings, control_);
    } catch (const std::exception& error) {
      return failed_outcome(error.what());
    } catch (...) {
      return failed_outcome("an exception of unknown type");
    }
  }

  const Instance& instance_for(const Task& task, bool check) {
    if (instance_ && check == built_with_check_ && share_instance(job_, built_for_, task)) {
      return *instance_;
    }
    instance_.reset();
    const JobInstance& planned = job_.instances[task.instance];
    InstanceSpec spec = instance_spec(job_, task);
    spec.check = check;
    std::shared_ptr<const Instance> built = build(spec);
    if (!is_same_instance(content_of(*built), planned.info.content)) {
      throw std::runtime_error(files_of(planned.spec).value_or(planned.info.name) +
                               " changed while the sweep ran");
    }
    built_for_ = task;
    built_with_check_ = check;
    return *(instance_ = std::move(built));
  }

  /// Nothing if the task must start again: one row must not be the work of two texts.
  std::string load_checkpoint(const Task& task) {
    const Run& row = (*describe_)(task);
    try {
      UnfinishedTasks::Checkpoint saved = unfinished_->load(task.id);
      if (saved.texts.empty() || saved.texts == row.details.texts) return std::move(saved.state);
      report_.warning =
          fmt::format("a definition that it uses has changed, so {} starts again", task_name(row));
    } catch (const DecodeError&) {
      report_.warning = fmt::format("{} is damaged, so {} starts again",
                                    unfinished_->checkpoint_file(task.id).string(), task_name(row));
    }
    return {};
  }

  /// A full disk stops the sweep, and must not fail the task.
  void save(const std::string& checkpoint) {
    enter(Phase::saving);
    try {
      if (holds_lock(job_.store, lock_)) {
        unfinished_->save(task_.id, checkpoint, (*describe_)(task_).details.texts);
        has_checkpoint_ = true;
      } else {
        report_.error = "the sweep's lock is not to be seen beside " + job_.store.string();
      }
    } catch (const std::system_error& error) {
      report_.error = error.what();
    }
    enter(Phase::solving);
  }

  bool must_stop(double now) {
    if (now >= listen_at_) {
      listen_at_ = now + kListenSeconds;
      listen(0);
    }
    return told_to_finish_ || stop_signal() != 0 || !report_.error.empty();
  }

  /// A long task must hold back neither the results before it nor the tasks after it.
  bool interrupts_task() {
    const double now = seconds_elapsed();
    ++slate_.steps;
    if (must_stop(now)) {
      enter(Phase::saving);
      return true;
    }
    if (now >= overdue_at_ && !rest_given_back_ && batch_->entries.size() > 1) {
      rest_given_back_ = true;
      report_.busy = true;
      send_report();
    }
    return false;
  }

  void send_report() {
    report_.signal = stop_signal();
    signal_reported_ = report_.signal != 0;
    link_.send(message::encode(std::exchange(report_, {})));
  }

  Link& link_;
  Slate& slate_;
  const bool own_process_;
  bool broken_ = false;
  bool told_to_finish_ = false;
  bool signal_reported_ = false;
  double listen_at_ = 0;

  Job job_;
  std::optional<TaskDescriber> describe_;
  std::optional<UnfinishedTasks> unfinished_;
  std::string lock_;
  int threads_ = 1;
  Control control_;

  std::optional<message::Batch> batch_;
  message::Report report_;
  double overdue_at_ = 0;
  bool rest_given_back_ = false;

  std::shared_ptr<const Instance> instance_;
  Task built_for_;
  bool built_with_check_ = false;
  Task task_;
  bool has_checkpoint_ = false;
  /// What it would be if the task failed now.
  Failure failure_ = Failure::of_task;
  Result result_;

  std::jthread pulses_;
};

}  // namespace

void work(Link& link, bool own_process) { Worker(link, own_process).serve(); }

}  // namespace dcsweep
