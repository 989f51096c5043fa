// The master's loop: hand out tasks, pass results to the recorder, and stop in time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "store/recorder.hpp"
#include "sweep/sweep.hpp"

namespace dcsweep {

/// The cause may have come through HDF5 or from another rank, so only its text is left.
bool is_out_of_room(std::string_view message);

/// Why a sweep should stop now; empty if it should not.
std::string reason_to_stop(const SweepOptions& options);

/// Gives a task that ended its worker a failed row, and returns that.
Run record_failure(const Job& job, const Task& task, std::string message, std::int64_t origin,
                   Recorder& recorder);

/// Runs `agenda.to_run`, adds what happened to `summary`, and dismisses the crew. If a worker or
/// the recorder fails, it still saves what it can before it throws.
void run_tasks(const Job& job, const Agenda& agenda, const SweepOptions& options, Crew& crew,
               Recorder& recorder, SweepSummary& summary);

}  // namespace dcsweep
