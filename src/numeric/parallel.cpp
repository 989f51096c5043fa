#include "numeric/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <memory>
#include <utility>

namespace dcsweep {
namespace {

thread_local int allowed_threads = 1;

struct Team {
  explicit Team(int threads)
      : limit(tbb::global_control::max_allowed_parallelism, static_cast<std::size_t>(threads)),
        arena(threads) {}
  tbb::global_control limit;
  tbb::task_arena arena;
};

/// Made on first use and kept, so that tasks too small for threads never start any.
tbb::task_arena& arena_of(int threads) {
  thread_local std::unique_ptr<Team> team;
  if (!team || team->arena.max_concurrency() != threads) {
    team.reset();
    team = std::make_unique<Team>(threads);
  }
  return team->arena;
}

class ScopedThreads {
 public:
  explicit ScopedThreads(int threads) : before_(std::exchange(allowed_threads, threads)) {}
  ScopedThreads(const ScopedThreads&) = delete;
  ScopedThreads& operator=(const ScopedThreads&) = delete;
  ~ScopedThreads() { allowed_threads = before_; }

 private:
  int before_;
};

}  // namespace

void with_threads(int threads, const std::function<void()>& work) {
  const ScopedThreads scope(std::max(threads, 1));
  work();
}

int thread_count() { return allowed_threads; }

void run_in_parallel(std::size_t count, const std::function<void(std::size_t)>& body) {
  tbb::task_arena& arena = arena_of(allowed_threads);
  const ScopedThreads no_nesting(1);
  // The static partitioner gives a thread the same rows each time, which are then in its cache.
  arena.execute([&] { tbb::parallel_for(std::size_t{0}, count, body, tbb::static_partitioner()); });
}

}  // namespace dcsweep
