#include "numeric/parallel.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <exception>
#include <memory>
#include <span>
#include <thread>
#include <utility>
#include <vector>

namespace dcsweep {
namespace {

thread_local int allowed_threads = 1;

using Clock = std::chrono::steady_clock;

/// TBB lets an idle thread sleep within a fraction of a step, and waking it can take as long as the
/// pass that it is wanted for. So a thread that has had work watches for more for this long.
constexpr std::chrono::milliseconds kWatch{10};

/// False if `is_ready` stayed false until then. It yields to threads that have no core.
template <class Ready>
bool spin(const Ready& is_ready, Clock::time_point until) {
  while (true) {
    const Clock::time_point next_yield = Clock::now() + std::chrono::microseconds(100);
    do {
      if (is_ready()) return true;
    } while (Clock::now() < next_yield);
    if (next_yield > until) return false;
    std::this_thread::yield();
  }
}

/// Where one part of each pass is left for one thread, which so keeps the same rows in its cache.
struct alignas(64) Post {
  enum class State { empty, offered, taken };

  void do_if_offered() {
    State expected = State::offered;
    if (!state.compare_exchange_strong(expected, State::taken)) return;
    try {
      (*body)(share);
    } catch (...) {
      error = std::current_exception();
    }
    state = State::empty;
  }

  void watch() {
    const auto has_news = [this] { return state == State::offered || is_dismissed; };
    while (spin(has_news, Clock::now() + kWatch) && !is_dismissed) do_if_offered();
    is_watched = false;
  }

  std::atomic<State> state = State::empty;
  std::atomic<bool> is_watched = false;
  std::atomic<bool> is_dismissed = false;
  const std::function<void(Share)>* body = nullptr;
  Share share;
  std::exception_ptr error;
};

struct Team {
  explicit Team(int threads)
      : limit(tbb::global_control::max_allowed_parallelism, static_cast<std::size_t>(threads)),
        arena(threads),
        posts(std::make_shared<std::vector<Post>>(threads)),
        claims(threads) {}
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  /// Watchers would keep TBB's threads from the next team, or outlive the program. The wait has an
  /// end because in a forked process they never return.
  ~Team() {
    for (Post& post : *posts) post.is_dismissed = true;
    spin([this] { return posts.use_count() == 1; }, Clock::now() + std::chrono::milliseconds(250));
  }

  tbb::global_control limit;
  tbb::task_arena arena;
  std::shared_ptr<std::vector<Post>> posts;
  std::vector<Claims> claims;
};

/// Made on first use and kept, so that tasks too small for threads never start any.
Team& team_of(int threads) {
  thread_local std::unique_ptr<Team> team;
  if (!team || team->arena.max_concurrency() != threads) {
    team.reset();
    team = std::make_unique<Team>(threads);
  }
  return *team;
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

std::size_t Share::claim_stripe(std::size_t rows) const {
  constexpr std::uint64_t kFromLast = std::uint64_t{1} << 32;
  const auto begun = [](std::uint64_t counts) { return counts % kFromLast + counts / kFromLast; };
  const std::size_t stripes = (rows + kStripe - 1) / kStripe;
  for (std::size_t k = 0; k < parts; ++k) {
    const std::size_t owner = (part + k) % parts;
    const std::size_t owned = (stripes + parts - 1 - owner) / parts;
    std::atomic<std::uint64_t>& counts = claims[owner].counts;
    // The owner would be done with a lone stripe before its rows had reached another core.
    if (begun(counts) + (k == 0 ? 0 : 1) >= owned) continue;
    const std::uint64_t before = counts.fetch_add(k == 0 ? 1 : kFromLast);
    if (begun(before) >= owned) continue;
    const std::size_t place = k == 0 ? before % kFromLast : owned - 1 - before / kFromLast;
    return (place * parts + owner) * kStripe;
  }
  return rows;
}

void run_in_parallel(std::size_t parts, const std::function<void(Share)>& body) {
  Team& team = team_of(allowed_threads);
  const ScopedThreads no_nesting(1);
  const std::span posts = std::span(*team.posts).first(parts);
  for (Claims& claims : std::span(team.claims).first(parts)) claims.counts = 0;
  for (std::size_t part = parts; part-- > 0;) {
    posts[part].body = &body;
    posts[part].share = {part, parts, team.claims.data()};
    posts[part].state = Post::State::offered;
    if (part == 0 || posts[part].is_watched.exchange(true)) continue;
    team.arena.enqueue([all = team.posts, part] { (*all)[part].watch(); });
  }
  // This thread also does the parts of those that are late.
  for (Post& post : posts) post.do_if_offered();
  std::exception_ptr error;
  for (Post& post : posts) {
    spin([&] { return post.state == Post::State::empty; }, Clock::time_point::max());
    if (post.error) error = std::exchange(post.error, nullptr);
  }
  if (error) std::rethrow_exception(error);
}

}  // namespace dcsweep
