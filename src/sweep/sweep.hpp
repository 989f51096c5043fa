// One call of `dcsweep run`, on the master.
#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "sweep/agenda.hpp"
#include "sweep/crew.hpp"
#include "sweep/filter.hpp"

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
  bool retry_failed = false;
  std::vector<TaskFilter> rerun;
};

/// Of the whole job, with what the store held before.
struct SweepSummary {
  std::size_t done = 0;
  Failures failures;
  /// The runs of this call that converged far from a stationary point, and the first of them.
  std::size_t doubtful = 0;
  std::string first_doubt;
  std::size_t remaining = 0;
  std::size_t ran = 0;
  /// Empty unless the sweep stopped early.
  std::string stopped_by;
  /// False if there was no time to move the last results from the journal into the store.
  bool folded = true;
};

/// Runs the tasks that the job's store lacks. `job.store` comes from resolve_store().
SweepSummary run_sweep(const Job& job, const SweepOptions& options, Crew& crew);

/// Marks the tasks that `retry_failed` and `rerun` choose, so that plain runs do them again.
void mark_tasks(const Job& job, const SweepOptions& options);

}  // namespace dcsweep
