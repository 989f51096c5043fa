// What the master and a worker say to each other. Both ends are the same program.
//
//   master: Setup          Batch           Batch    ...  Finish
//   worker:       Hello          Report...       ...            Report?
//
// The master sends a Batch only to an idle worker, and Finish at any time. A worker sends a Pulse
// at any time after its Hello.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "job/job.hpp"
#include "sweep/transport.hpp"

namespace dcsweep::message {

struct Setup {
  std::string packed_job;
  /// stored_file_names(), each followed by a zero byte.
  std::string files;
  /// Zero for default_threads(siblings).
  int threads = 0;
  int siblings = 1;
  double checkpoint_seconds = 0;
  double pulse_seconds = 1;
  /// StoreLock::identity().
  std::string lock;

  void fields(auto&& code) {
    code(packed_job, files, threads, siblings, checkpoint_seconds, pulse_seconds, lock);
  }
};

struct Hello {
  std::string host;
  std::string cpu_model;
  int threads = 1;
  /// By --threads or --cpus-per-task; the affinity mask may allow fewer.
  int threads_asked = 1;

  void fields(auto&& code) { code(host, cpu_model, threads, threads_asked); }
};

struct Batch {
  struct Entry {
    Task task;
    bool has_checkpoint = false;
  };

  std::int64_t origin = 0;
  std::vector<Entry> entries;

  void fields(auto&& code) { code(origin, entries); }
};

struct Report {
  enum class Failure : std::uint8_t {
    none,
    of_task,     ///< After so long a run that it is not worth a try on another host.
    unclear,     ///< It may be the host's.
    unreadable,  ///< Of the instance's file.
  };

  struct Finished {
    double seconds = 0;       ///< With building the instance.
    std::uint64_t bytes = 0;  ///< Of its record.
    Failure failure = Failure::none;
    bool has_checkpoint = false;
    bool flagged = false;
  };

  /// The next tasks of the batch, in order.
  std::vector<Finished> finished;
  /// Whether the worker is still at the task after those. It gives back all others.
  bool busy = false;
  /// A signal that asks the whole sweep to stop, or zero.
  int signal = 0;
  std::string warning;
  /// Why the worker cannot go on.
  std::string error;
  /// The finished tasks' journal records.
  std::string records;

  void fields(auto&& code) { code(finished, busy, signal, warning, error); }
};

/// Save the task at hand, if any, and leave.
struct Finish {
  void fields(auto&& /*code*/) {}
};

/// A sign of life, with what the worker's Slate says.
struct Pulse {
  TaskId task;
  std::uint32_t steps = 0;
  Phase phase = Phase::idle;

  bool operator==(const Pulse&) const = default;
  void fields(auto&& code) { code(task, steps, phase); }
};

using Message = std::variant<Setup, Hello, Batch, Report, Finish, Pulse>;

std::string encode(Message message);
Message decode(std::string bytes);
bool is_pulse(std::string_view bytes);

}  // namespace dcsweep::message
