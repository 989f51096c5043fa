#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <optional>
#include <stdexcept>

#include "base/process.hpp"
#include "base/shell.hpp"
#include "base/text.hpp"
#include "base/warning.hpp"
#include "cli/batch_script.hpp"
#include "cli/command.hpp"
#include "cli/python.hpp"
#include "cli/wishes.hpp"
#include "job/job.hpp"
#include "job/memory.hpp"
#include "job/paths.hpp"
#include "store/disk.hpp"
#include "store/journal.hpp"
#include "store/store.hpp"
#include "sweep/progress.hpp"
#include "sweep/sweep.hpp"

namespace dcsweep::cli {
namespace {

namespace fs = std::filesystem;

/// Slurm drops a job whose log it cannot open, and has nowhere to say so.
void check_log(const Job& job, const std::vector<std::string>& sbatch_arguments) {
  const fs::path log = log_name(job, sbatch_arguments, "%j");
  if (log.parent_path().string().find('%') == std::string::npos) check_writable(log);
}

struct Submitted {
  /// Empty if sbatch only tested the request.
  std::string id;
  /// Empty for the local one.
  std::string cluster;
};

Submitted call_sbatch(const Job& job, const fs::path& script,
                      const std::vector<std::string>& sbatch_arguments, bool as_trial = false) {
  std::vector<std::string> words{"sbatch", "--parsable"};
  if (as_trial) words.emplace_back("--test-only");
  words.insert(words.end(), sbatch_arguments.begin(), sbatch_arguments.end());
  words.push_back(script);
  const ProcessResult sbatch =
      run_process(words, {.folder = {}, .withheld = variables_kept_from_sbatch(job)});
  if (!sbatch.started) {
    throw std::runtime_error(
        "sbatch was not found; submit from a login node, or use `dcsweep run` without Slurm");
  }
  if (!as_trial || sbatch.status != 0) fmt::print(stderr, "{}", sbatch.err);
  // A site's wrapper may print notices before "ID" or "ID;CLUSTER".
  const std::vector<std::string_view> parts = split(split(trim(sbatch.out), '\n').back(), ';');
  const std::string_view id = parts.front();
  if (sbatch.status == 0) {
    return {std::string(split(id, ' ').back()), std::string(parts.size() > 1 ? parts[1] : "")};
  }
  throw std::runtime_error(
      id.empty() ? fmt::format("sbatch refused {}; check the job's [slurm] table", script.string())
                 : fmt::format("job {} ended with status {}", id, sbatch.status));
}

/// The failed tasks, if a run of the job would leave the store as it is.
std::optional<Failures> outcome_if_finished(const Job& job, const Agenda& agenda) {
  if (!agenda.to_run.empty() || !agenda.relabel.empty() || agenda.plan_is_new ||
      !journal::file_numbers(job.store).empty()) {
    return std::nullopt;
  }
  return agenda.failures;
}

std::filesystem::path this_program() {
  const PluginHost& host = plugin_host();
  if (!host.load) return fs::read_symlink("/proc/self/exe");
  if (!host.program.empty()) return host.program;
  throw InputError("a batch script needs the dcsweep command, which is not on PATH");
}

int submit(const Arguments& arguments) {
  if (names_plugins(arguments.text("JOB"))) continue_in_python(arguments);
  const Job job = load_job(arguments.text("JOB"), {arguments.text("--store"), {}});
  if (arguments.has("--print-store")) {
    fmt::print("{}\n", job.store.string());
    return kExitDone;
  }
  for (const std::string& warning : job.warnings) warn(warning);
  if (const auto warning = memory_warning(job, 1, memory_asked(job.slurm))) warn(*warning);
  const std::vector<std::string>& sbatch_arguments = arguments.all("SBATCH_ARGS");
  if (!sbatch_arguments.empty() && !sbatch_arguments.front().starts_with('-')) {
    throw InputError(fmt::format("{} is not an sbatch option; submit takes one job",
                                 quote(sbatch_arguments.front())));
  }
  check_log(job, sbatch_arguments);
  // A file that is no store is refused now, and not after hours in the queue.
  std::optional<Store> store;
  if (fs::exists(job.store)) std::ranges::for_each(store.emplace(job.store).warnings(), warn);
  const Wishes wishes = read_wishes(arguments);
  const Agenda agenda = make_agenda(job, store ? &*store : nullptr, wishes);
  std::ranges::for_each(agenda.warnings, warn);
  Job resolved = job;
  resolved.store = resolve_store(job.store);
  const std::string script = batch_script(job, this_program(), sbatch_arguments);
  if (arguments.has("--dry-run")) {
    fmt::print("{}", script);
    return kExitDone;
  }
  if (const auto failures = outcome_if_finished(job, agenda)) {
    // An edit may have been taken back, and reports follow the last job.
    if (agenda.job_is_new || !agenda.relabel.empty()) mark_tasks(resolved, wishes);
    fmt::print(stderr, "{}", failures->text());
    fmt::print("Nothing to submit: {} has a row for every task.\n", job.store.string());
    if (failures->count > 0) fmt::print("To retry the failed ones, add --retry-failed.\n");
    return failures->count > 0 ? kExitFailed : kExitDone;
  }

  const fs::path script_file = job.store.string() + ".sbatch";
  write_file(script_file, script);
  // The choice goes into the store and not into the script, where each round would make it anew.
  if (store && !(agenda.redo.empty() && agenda.restarted.empty() && wishes.accept.empty()) &&
      std::ranges::count(sbatch_arguments, "--test-only") == 0) {
    call_sbatch(job, script_file, sbatch_arguments, true);
    mark_tasks(resolved, wishes);
    fmt::print(stderr, "Marked {} to run again.\n", counted(agenda.redo.size(), "task"));
  }
  const auto [id, named_cluster] = call_sbatch(job, script_file, sbatch_arguments);
  if (id.empty()) return kExitDone;
  const std::string cluster =
      named_cluster.empty() ? clusters_asked(job, sbatch_arguments) : named_cluster;
  fmt::print(
      "Submitted batch job {0}\n"
      "  tasks     {1}\n"
      "  script    {2}\n"
      "  log       tail -F {3}\n"
      "  queue     squeue {5}-j {0}\n"
      "  progress  dcsweep status {4}\n"
      "  cancel    scancel {5}{0}\n",
      id, job.tasks.size(), script_file.string(), shell_word(log_name(job, sbatch_arguments, id)),
      shell_word(job.store.string()), cluster.empty() ? "" : "-M " + shell_word(cluster) + " ");
  return kExitDone;
}

}  // namespace

Command submit_command() {
  return {"submit",
          "Check a job and submit it to Slurm, where it requeues itself until it is finished",
          {"dcsweep submit sweep.toml", "dcsweep submit sweep.toml -- --partition=long --time=2-0"},
          {{"JOB", "", "The job file; its [slurm] table says what to ask for", true},
           {"SBATCH_ARGS", "", "After --: more options for sbatch, which win over the table", false,
            true},
           {"--store", "FILE", "Use this store instead of the job's"},
           {"--retry-failed", "", "Run failed tasks again"},
           {"--rerun", "FILTER", "Run these tasks again: all, or COLUMN=PATTERN,...", false, true},
           kAcceptOption,
           {"--dry-run", "", "Print the batch script and submit nothing"},
           {"--print-store", "", "Print the store's path and submit nothing"}},
          submit};
}

}  // namespace dcsweep::cli
