// What the machine, the launcher and Slurm allow a sweep.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace dcsweep {

/// What mpirun or srun says of this process, before MPI is started.
struct Launch {
  int rank = 0;
  int ranks = 1;
  int ranks_on_this_node = 1;
  /// False for tasks of an srun that offers MPI no way to connect them.
  bool connected = true;
  /// The rank that reads the job and writes the store: 0, or the last if DCSWEEP_MASTER says
  /// "last".
  int master = 0;
  /// As in "Open MPI's mpirun".
  std::string launcher;
};

Launch read_launch();

/// The CPUs in this process's affinity mask.
int allowed_cpus();

/// --cpus-per-task, or one.
int slurm_cpus();

/// A worker's threads when none are asked for. `siblings` workers, itself among them, share this
/// process's CPUs.
int default_threads(int siblings);

std::string cpu_model();

/// How long until a sweep must begin to stop to be gone when its Slurm job ends; may be infinite.
double seconds_until_job_ends();

/// How long after that the job is killed, if it is known.
std::optional<double> stop_margin();

/// ISO 8601, UTC.
std::string current_time();

/// On a steady clock, since the first call.
double seconds_elapsed();

}  // namespace dcsweep
