// One call of `dcsweep run`, on the master.
#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "sweep/agenda.hpp"
#include "sweep/crew.hpp"

namespace dcsweep {

struct SweepOptions {
  /// For each worker; zero to follow Slurm and the affinity mask.
  int threads = 0;
  /// By seconds_elapsed().
  double stop_at = std::numeric_limits<double>::infinity();
  double checkpoint_seconds = 60;
  /// A worker that is not heard for so long is given up.
  double silence_seconds = 60;
  /// How long a stop may take, if the job is known to last that long.
  std::optional<double> saving_seconds;
  Wishes wishes;
};

/// Of the whole job, with what the store held before.
struct SweepSummary {
  std::size_t done = 0;
  Failures failures;
  /// For each word of base/flags.hpp: how many runs of this call have it, and the first of them.
  std::map<std::string, std::pair<std::size_t, std::string>> flagged;
  std::size_t remaining = 0;
  std::size_t ran = 0;
  /// Empty unless the sweep stopped early.
  std::string stopped_by;
  /// False if there was no time to move the last results from the journal into the store.
  bool folded = true;
};

/// Runs the tasks that the job's store lacks. `job.store` comes from resolve_store().
SweepSummary run_sweep(const Job& job, const SweepOptions& options, Crew& crew);

/// Makes this the store's last job and writes the wishes down, so that plain runs heed them.
void mark_tasks(const Job& job, const Wishes& wishes);

}  // namespace dcsweep
