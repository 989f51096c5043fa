// The one place that knows how a worker process is started: this program again, with the command
// line that the kernel has for it. So a user's program or an interpreter gets to `dcsweep run` the
// way it did before, registering its families on the way, and finds link_to_parent() there.
#pragma once

#include <sys/types.h>

#include <memory>
#include <optional>

#include "sweep/transport.hpp"

namespace dcsweep {

/// It is killed when this object, or the thread that made it, ends. The processes that its tasks
/// have started end with it, unless it crashes or is killed from outside. Then only those of
/// Python do, which watch for that themselves.
class WorkerProcess {
 public:
  WorkerProcess();
  WorkerProcess(const WorkerProcess&) = delete;
  WorkerProcess& operator=(const WorkerProcess&) = delete;
  ~WorkerProcess();

  [[nodiscard]] Channel& channel() const { return *channel_; }
  void kill();
  /// Nothing while it lives, which a process stuck on a file server does even after kill().
  std::optional<Death> reap();

 private:
  std::shared_ptr<Slate> slate_;
  std::unique_ptr<Channel> channel_;
  pid_t id_ = 0;
  bool frozen_ = false;
};

/// Null unless this process is a WorkerProcess. The link lasts until the process exits.
Link* link_to_parent();

}  // namespace dcsweep
