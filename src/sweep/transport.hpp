// How bytes travel between the master and its workers. Nobody spins while waiting.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace dcsweep {

/// A worker's end.
class Link {
 public:
  virtual ~Link() = default;
  virtual void send(const std::string& bytes) = 0;
  /// Nothing if no message comes within `seconds`.
  virtual std::optional<std::string> receive(double seconds) = 0;
};

/// The master's end. Workers are numbered from zero.
class Hub {
 public:
  struct Event {
    std::size_t worker = 0;
    /// Nothing if the worker has died. A launcher ends the whole MPI job instead.
    std::optional<std::string> bytes;
  };

  virtual ~Hub() = default;

  /// Starts workers for that many tasks, unless a launcher already has, and returns their number.
  virtual std::size_t start(std::size_t tasks) = 0;
  /// Starts a worker in place of one that died.
  virtual void replace(std::size_t worker) = 0;
  /// How many workers share the CPUs of one process.
  [[nodiscard]] virtual int siblings() const = 0;

  virtual void send(std::size_t worker, std::shared_ptr<const std::string> bytes) = 0;
  virtual std::optional<Event> receive(double seconds) = 0;

  /// Sees to it that workers who will not leave end with this process, which is about to exit.
  virtual void abort(int status) = 0;
};

/// One worker on a thread of this process.
std::unique_ptr<Hub> make_thread_hub(std::function<void(Link&)> work);

/// Workers that are this program run again with the same command line, in which link_to_parent()
/// gives a link.
std::unique_ptr<Hub> make_process_hub(std::size_t workers, std::vector<std::string> command_line);
std::unique_ptr<Link> link_to_parent();

/// Rank 0 gets the hub and every other rank a link. MPI runs until that is destroyed.
struct MpiEnd {
  std::unique_ptr<Hub> hub;
  std::unique_ptr<Link> link;
};

bool has_mpi();
MpiEnd start_mpi();

}  // namespace dcsweep
