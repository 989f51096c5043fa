// What the master and a worker say to each other. Both ends are the same program.
//
//   master: Setup          Batch           Batch    ...  Finish
//   worker:       Hello          Report...       ...            Report?  Goodbye
//
// The master sends a Batch only to an idle worker, and Finish at any time.
#pragma once

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

#include "job/job.hpp"

namespace dcsweep::message {

struct Setup {
  std::string packed_job;
  /// stored_file_names(), each followed by a zero byte.
  std::string files;
  /// Zero for default_threads(siblings).
  int threads = 0;
  int siblings = 1;
  double checkpoint_seconds = 0;

  void fields(auto&& code) { code(packed_job, files, threads, siblings, checkpoint_seconds); }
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
  struct Finished {
    double seconds = 0;  ///< With building the instance.
    bool failed = false;
    bool has_checkpoint = false;
    bool doubtful = false;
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

  void fields(auto&& code) { code(finished, busy, signal, warning, error, records); }
};

/// Save the task at hand, if any, and leave.
struct Finish {
  void fields(auto&& /*code*/) {}
};

struct Goodbye {
  void fields(auto&& /*code*/) {}
};

using Message = std::variant<Setup, Hello, Batch, Report, Finish, Goodbye>;

std::string encode(Message message);
Message decode(std::string_view bytes);

}  // namespace dcsweep::message
