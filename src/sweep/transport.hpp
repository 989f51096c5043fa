// How bytes travel between the master and its workers. Nobody spins while waiting, and the master
// never waits for any one worker.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "base/hash.hpp"
#include "sweep/channel.hpp"

namespace dcsweep {

enum class Phase : std::uint8_t { idle, building, solving, saving };

/// What a worker is doing, in memory that outlasts it. A message for each task would cost more than
/// a tiny task does.
struct Slate {
  std::atomic<std::uint64_t> task_high = 0, task_low = 0;
  /// Rises as long as the solver takes steps.
  std::atomic<std::uint32_t> steps = 0;
  std::atomic<Phase> phase = Phase::idle;

  [[nodiscard]] Hash task() const { return {.high = task_high, .low = task_low}; }
};

/// How a worker ended, which it also does when told to finish.
struct Death {
  /// The last that it began.
  Hash task;
  /// Zero if it exited, with `status`.
  int signal = 0;
  int status = 0;
  /// Whether Hub::kill() found it stopped.
  bool frozen = false;
  double peak_bytes = 0;
};

/// A worker's end.
class Link {
 public:
  Link(std::unique_ptr<Channel> channel, Slate& slate)
      : channel_(std::move(channel)), slate_(slate) {}

  /// For any thread.
  void send(std::string bytes);
  /// Nothing if no message comes within `seconds`.
  std::optional<std::string> receive(double seconds);
  [[nodiscard]] Slate& slate() const { return slate_; }

 private:
  std::unique_ptr<Channel> channel_;
  Slate& slate_;
  std::mutex sending_;
};

/// The master's end. Workers are numbered from zero.
class Hub {
 public:
  struct Event {
    std::size_t worker = 0;
    std::variant<std::string, Death> content;
  };

  enum class Kind : std::uint8_t { thread, processes, ranks };

  virtual ~Hub() = default;

  [[nodiscard]] virtual Kind kind() const = 0;
  /// As in "rank 3".
  [[nodiscard]] virtual std::string name(std::size_t worker) const = 0;
  /// How many workers share the CPUs of one process.
  [[nodiscard]] virtual int siblings() const = 0;

  /// Starts workers for that many tasks, and returns their number.
  virtual std::size_t start(std::size_t tasks) = 0;
  /// Its Death follows, if it can be reached and is no thread.
  virtual void kill(std::size_t worker) = 0;
  /// Starts a worker in place of one whose Death has come.
  virtual void replace(std::size_t worker) = 0;

  virtual void send(std::size_t worker, SharedBytes bytes) = 0;
  virtual std::optional<Event> receive(double seconds) = 0;

  /// Ends the workers that are left, and gives those that could not be ended within `seconds`. If
  /// there are any, the hub must not be destroyed: call abort() and exit.
  virtual std::vector<std::size_t> close(double seconds) = 0;
  /// Sees to it that all workers end with this process.
  virtual void abort(int /*status*/) {}
};

/// One worker on a thread of this process.
std::unique_ptr<Hub> make_thread_hub(std::function<void(Link&)> work);

/// Each worker is a WorkerProcess.
std::unique_ptr<Hub> make_process_hub(std::size_t workers);

bool has_mpi();

/// The rank `master` gets the hub, and MPI runs until that is destroyed. Every other rank keeps a
/// WorkerProcess, whose death thus does not end the MPI job, and relays its messages; it gets
/// nothing, once the hub is closed. Throws InputError if MPI finds other than `ranks` ranks.
std::unique_ptr<Hub> join_mpi(int ranks, int master);

}  // namespace dcsweep
