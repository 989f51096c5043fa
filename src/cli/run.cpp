#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <map>

#include "base/flags.hpp"
#include "base/numbers.hpp"
#include "base/shell.hpp"
#include "base/warning.hpp"
#include "cli/command.hpp"
#include "cli/python.hpp"
#include "cli/wishes.hpp"
#include "job/memory.hpp"
#include "job/plugins.hpp"
#include "store/disk.hpp"
#include "store/lock.hpp"
#include "sweep/machine.hpp"
#include "sweep/progress.hpp"
#include "sweep/signals.hpp"
#include "sweep/sweep.hpp"
#include "sweep/worker.hpp"
#include "sweep/worker_process.hpp"

namespace dcsweep::cli {
namespace {

namespace fs = std::filesystem;

constexpr std::int64_t kMostThreads = 4096;

SweepOptions read_options(const Arguments& arguments) {
  SweepOptions options;
  options.threads = static_cast<int>(arguments.count("--threads", 1, kMostThreads).value_or(0));
  options.stop_at = std::min(arguments.duration("--stop-after").value_or(options.stop_at),
                             seconds_elapsed() + seconds_until_job_ends());
  options.checkpoint_seconds =
      arguments.duration("--checkpoint-every").value_or(options.checkpoint_seconds);
  options.silence_seconds = arguments.duration("--silence").value_or(options.silence_seconds);
  if (options.silence_seconds < 1) throw InputError("--silence must be at least 1 s");
  // The rest of the margin is for the launcher to end, and for the batch script.
  if (const std::optional<double> margin = stop_margin()) options.saving_seconds = 0.75 * *margin;
  options.wishes = read_wishes(arguments);
  return options;
}

/// The store's path as a word to paste into a shell.
std::string store_word(const Job& job) {
  const std::string near = fs::proximate(job.store).string();
  return shell_word(near.starts_with("..") || near.starts_with('-') ? job.store.string() : near);
}

int dry_run(const Job& job, const SweepOptions& options) {
  std::optional<Store> store;
  if (fs::exists(job.store)) std::ranges::for_each(store.emplace(job.store).warnings(), warn);
  const Agenda agenda = make_agenda(job, store ? &*store : nullptr, options.wishes);
  std::ranges::for_each(agenda.warnings, warn);
  // By instance and point of its set's grid: one task, and how many there are of each variant.
  std::map<std::pair<std::uint64_t, std::uint64_t>,
           std::pair<Task, std::map<std::uint64_t, std::size_t>>>
      counts;
  for (const std::uint32_t index : agenda.to_run) {
    const Task& task = job.tasks[index];
    auto& [example, by_variant] = counts[{task.instance, job.point_of(task)}];
    example = task;
    ++by_variant[task.variant];
  }
  fmt::print("Would run {} of {}; {} done and {} failed in {}.\n", agenda.to_run.size(),
             counted(job.tasks.size(), "task"), agenda.done, agenda.failures.count,
             store_word(job));
  for (const auto& entry : counts) {
    const auto& [task, by_variant] = entry.second;
    std::vector<std::string> parts;
    for (const auto& [variant, count] : by_variant) {
      parts.push_back(job.variants[variant].name + (count > 1 ? fmt::format(" x{}", count) : ""));
    }
    fmt::print("  {} / {}: {}\n", job.set_of(task).name,
               join_labels(job.instances[task.instance].info.name, grid_point(job, task)),
               fmt::join(parts, ", "));
  }
  fmt::print(stderr, "{}", agenda.failures.text());
  return kExitDone;
}

/// This command again, without the options that would undo its work.
std::string run_again(const Arguments& arguments) {
  std::string command = "dcsweep run " + shell_word(arguments.text("JOB"));
  for (const std::string option : {"--store", "--directory", "--workers"}) {
    if (arguments.has(option)) command += " " + option + " " + shell_word(arguments.text(option));
  }
  return command;
}

int summarise(const Arguments& arguments, const Job& job, const SweepSummary& summary) {
  const bool stopped = summary.remaining > 0 || !summary.folded;
  std::fputs(summary.failures.text().c_str(), stderr);
  for (const auto& [word, runs] : summary.flagged) {
    warn(fmt::format("{} {}, such as {}", counted(runs.first, "run"),
                     word == flag::kDoubtful ? "converged in name only" : "got the flag " + word,
                     runs.second));
  }
  fmt::print("{} after {}, in which {} ran: {} done, {} failed, {} remaining.\n",
             stopped ? "Stopped by " + summary.stopped_by : "Finished",
             format_duration(seconds_elapsed()), counted(summary.ran, "task"), summary.done,
             summary.failures.count, summary.remaining);
  if (!summary.folded) fmt::print("The newest results are in the journal: keep it by the store.\n");
  if (stopped) {
    fmt::print("To go on: {}\n", run_again(arguments));
    return kExitResumable;
  }
  if (summary.failures.count > 0) fmt::print("To retry: {} --retry-failed\n", run_again(arguments));
  fmt::print("Next: dcsweep report {} -o report\n", store_word(job));
  return summary.failures.count > 0 ? kExitFailed : kExitDone;
}

/// A file may be missing on this node alone.
Job load_job_here(const Arguments& arguments, const Crew& crew) try {
  return load_job(arguments.text("JOB"),
                  {arguments.text("--store"), arguments.text("--directory")});
} catch (const InputError& error) {
  if (crew.kind() != Hub::Kind::ranks) throw;
  throw InputError(fmt::format("{} (on {})", error.what(), host_name()));
}

int check_and_run(const Arguments& arguments, Crew& crew) {
  const SweepOptions options = read_options(arguments);
  Job job = load_job_here(arguments, crew);
  job.store = resolve_store(job.store);
  std::ranges::for_each(job.warnings, warn);
  const auto workers_here = arguments.count("--workers", 1, kMostThreads)
                                .value_or(std::max(1, read_launch().ranks_on_this_node - 1));
  if (const auto warning = memory_warning(job, static_cast<int>(workers_here), memory_here()))
    warn(*warning);
  if (arguments.has("--dry-run")) return dry_run(job, options);
  return summarise(arguments, job, run_sweep(job, options, crew));
}

/// However the master ends, its workers end too.
int lead(const Arguments& arguments, std::unique_ptr<Hub> hub) {
  Crew crew(std::move(hub));
  try {
    const int status = check_and_run(arguments, crew);
    if (!crew.disband()) crew.abandon(status);
    return status;
  } catch (const std::exception& error) {
    if (crew.disband()) throw;
    fmt::print(stderr, "dcsweep: error: {}\n", error.what());
    crew.abandon(dynamic_cast<const InputError*>(&error) != nullptr ? kExitBadInput : kExitFailed);
  }
}

/// Why these ranks cannot make a sweep; empty if they can.
std::string launch_fault(const Arguments& arguments, const Launch& launch) {
  if (!has_mpi()) return "this dcsweep was built without MPI; start one process, with -j N";
  if (arguments.has("--workers")) return "-j starts its own workers: leave out it or the launcher";
  if (!launch.connected) {
    return "srun started these tasks without MPI support; use srun --mpi=pmix, or another choice "
           "from srun --mpi=list";
  }
  return {};
}

int run(const Arguments& arguments) {
  if (names_plugins(arguments.text("JOB"))) continue_in_python(arguments);
  catch_stop_signals();
  seconds_elapsed();
  if (Link* link = link_to_parent()) {
    work(*link, true);
    // An interpreter ends in its own way, which closes a plug-in's files and pools.
    if (plugin_host().load) return kExitDone;
    // What a user's program does after the sweep is not for a worker to do.
    std::exit(kExitDone);
  }
  if (const Launch launch = read_launch(); launch.ranks > 1) {
    // The launcher passes on the master's exit status if all others are zero.
    std::unique_ptr<Hub> hub;
    try {
      const std::string fault = launch_fault(arguments, launch);
      if (!fault.empty()) throw InputError(fault);
      hub = join_mpi(launch.ranks, launch.master);
    } catch (const InputError&) {
      if (launch.rank == 0) throw;
    }
    return hub ? lead(arguments, std::move(hub)) : kExitDone;
  }
  if (const auto workers = arguments.count("--workers", 1, kMostThreads)) {
    return lead(arguments, make_process_hub(*workers));
  }
  return lead(arguments, make_thread_hub([](Link& link) { work(link, false); }));
}

}  // namespace

Command run_command() {
  return {
      "run",
      "Run the tasks of a job that its store lacks",
      {"dcsweep run jobs/demo.toml -j 4", "mpirun -n 65 dcsweep run job.toml --stop-after 3h50m",
       "dcsweep run job.toml --rerun 'instance=tai*,variant=DCA-FW'"},
      {{"JOB", "", "The job file", true},
       {"--store", "FILE", "Use this store in place of the job's"},
       {"-j,--workers", "N", "Start N workers on this machine, without MPI"},
       {"--threads", "N", "Threads for each worker (default: its share of the CPUs)"},
       {"--dry-run", "", "Say what would run, and change nothing"},
       {"--stop-after", "TIME", "Save and stop after this long, with exit status 75"},
       {"--checkpoint-every", "TIME", "How often a long task is saved (default: 60 s)"},
       {"--silence", "TIME", "Give up a worker that is silent this long (default: 60 s)"},
       {"--retry-failed", "", "Run failed tasks again"},
       {"--rerun", "FILTER", "Run these tasks again: all, or COLUMN=PATTERN,...", false, true},
       kAcceptOption,
       {"--directory", "DIR", "Resolve the job's relative paths here, not beside the job file"}},
      run};
}

}  // namespace dcsweep::cli
