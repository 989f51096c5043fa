#include "sweep/machine.hpp"

#include <fmt/chrono.h>
#include <fmt/format.h>
#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <optional>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dcsweep {
namespace {

using Seconds = std::chrono::duration<double>;

std::optional<double> number_in(const char* variable) {
  const char* text = std::getenv(variable);
  const std::optional<double> number = text != nullptr ? to_number(text) : std::nullopt;
  return number && std::isfinite(*number) ? number : std::nullopt;
}

/// From the first of the variables that is set.
int count_in(std::initializer_list<const char*> variables, int otherwise) {
  for (const char* variable : variables) {
    if (const auto number = number_in(variable))
      return static_cast<int>(std::clamp(*number, 0., 1e9));
  }
  return otherwise;
}

/// Whether the process has a controlling terminal, which no redirection takes from it.
bool has_terminal(int process) {
  std::string line;
  std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
  // After the name come a space, the state, the parent, the group, the session and the terminal.
  const auto fields = split(std::string_view(line).substr(line.rfind(')') + 1), ' ');
  return fields.size() > 5 && fields[5] != "0";
}

/// What is started in a shell from `srun --pty` runs once, but inherits the variables of a step
/// with many tasks. Ranks that are launched from that shell inherit SLURM_PTY_PORT too, but their
/// task has no terminal. Inside a container the task may be out of sight.
bool is_inside_interactive_step(bool connected) {
  if (!number_in("SLURM_PTY_PORT") || number_in("OMPI_COMM_WORLD_SIZE") ||
      number_in("MPI_LOCALNRANKS")) {
    return false;
  }
  const int task = count_in({"SLURM_TASK_PID"}, 0);
  if (connected && task == ::getpid()) return false;
  return has_terminal(task) || has_terminal(::getppid()) || ::isatty(STDIN_FILENO) == 1;
}

}  // namespace

Launch read_launch() {
  Launch launch;
  launch.connected = count_in({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}, -1) >= 0;
  if (is_inside_interactive_step(launch.connected)) return launch;
  launch.rank = count_in({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"}, 0);
  // Under srun --mpi=pmix, PMI_SIZE is left over from an enclosing step.
  launch.ranks = number_in("PMIX_RANK") && !number_in("MPI_LOCALNRANKS")
                     ? count_in({"OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS", "PMI_SIZE"}, 1)
                     : count_in({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}, 1);
  launch.ranks_on_this_node = count_in({"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"}, 1);
  const char* master = std::getenv("DCSWEEP_MASTER");
  if (master != nullptr && std::string_view(master) == "last") launch.master = launch.ranks - 1;
  launch.launcher = number_in("OMPI_COMM_WORLD_SIZE") ? "Open MPI's mpirun"
                    : number_in("MPI_LOCALNRANKS")    ? "the mpirun of MPICH or its kin (Hydra)"
                    : number_in("PMIX_RANK")          ? "srun --mpi=pmix"
                                                      : "srun --mpi=pmi2";
  return launch;
}

int allowed_cpus() {
  std::array<cpu_set_t, 16> mask{};
  if (sched_getaffinity(0, sizeof mask, mask.data()) != 0) return 1;
  return std::max(1, CPU_COUNT_S(sizeof mask, mask.data()));
}

int slurm_cpus() { return count_in({"SLURM_CPUS_PER_TASK"}, 1); }

int default_threads(int siblings) {
  // A mask that several ranks share looks no different from one's own, so count the ranks too.
  const int node_share = static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN)) /
                         std::max(1, read_launch().ranks_on_this_node);
  const int granted =
      count_in({"SLURM_CPUS_PER_TASK"}, std::getenv("SLURM_JOB_ID") != nullptr ? 1 : node_share);
  return std::max(1, std::min(granted, allowed_cpus()) / siblings);
}

std::string cpu_model() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return std::string(trim(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

double seconds_until_job_ends() {
  const double now = Seconds(std::chrono::system_clock::now().time_since_epoch()).count();
  if (const auto stop = number_in("DCSWEEP_END_TIME")) return *stop - now;
  const std::optional<double> end = number_in("SLURM_JOB_END_TIME");
  if (!end || *end <= 0) return std::numeric_limits<double>::infinity();
  return *end - now - std::clamp((*end - now) / 10, 5.0, 30.0);
}

std::optional<double> stop_margin() { return number_in("DCSWEEP_MARGIN"); }

std::string current_time() { return fmt::format("{:%FT%TZ}", fmt::gmtime(std::time(nullptr))); }

double seconds_elapsed() {
  static const auto start = std::chrono::steady_clock::now();
  return Seconds(std::chrono::steady_clock::now() - start).count();
}

}  // namespace dcsweep
