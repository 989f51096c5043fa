// Signals that ask a sweep to stop, and those that tell of a crash.
#pragma once

#include <filesystem>
#include <string>

#include "store/run.hpp"

namespace dcsweep {

/// From now on SIGUSR1, SIGTERM, SIGINT and SIGHUP only set stop_signal(). Call it before MPI_Init:
/// Slurm's warning can come that early.
void catch_stop_signals();

/// The first that came, or zero.
int stop_signal();

/// As in "SIGTERM".
std::string signal_name(int signal);

/// Whether a program brings this signal upon itself.
bool is_crash_signal(int signal);

/// For a worker that is a thread of the master's process, and takes that with it.
/// From now on, if the calling thread crashes or calls exit() while a RunningTask lives, the
/// process leaves that task's crash mark in `folder`. With `any_thread`, so does every thread.
void mark_crashes(const std::filesystem::path& folder, bool any_thread);

class RunningTask {
 public:
  explicit RunningTask(TaskId task);
  RunningTask(const RunningTask&) = delete;
  RunningTask& operator=(const RunningTask&) = delete;
  ~RunningTask();
};

}  // namespace dcsweep
