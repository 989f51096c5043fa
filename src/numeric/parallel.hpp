// The only use of TBB.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace dcsweep {

/// Runs `work` on this thread, and lets its calls of for_shares() use up to `threads` threads.
void with_threads(int threads, const std::function<void()>& work);

/// How many threads with_threads() allows here.
int thread_count();

void run_in_parallel(std::size_t count, const std::function<void(std::size_t)>& body);

/// A matrix's rows are dealt to the threads in turn, so many at a time.
constexpr std::size_t kStripe = 16;

/// One thread's rows. Each pass over a matrix gives it the same ones, so they stay in its cache.
struct Share {
  std::size_t part;
  std::size_t parts;

  /// Calls body(begin, end) on each of its stripes.
  template <class Body>
  void for_stripes(std::size_t rows, const Body& body) const {
    for (std::size_t begin = part * kStripe; begin < rows; begin += parts * kStripe) {
      body(begin, std::min(rows, begin + kStripe));
    }
  }
};

/// The most threads that so many rows keep busy.
inline std::size_t most_threads_for(std::size_t rows) {
  return std::max<std::size_t>(rows / 96, 1);
}

/// Calls body(share) on each of at most `most` threads, and gives their number. No result may
/// depend on that number: a sum over rows is for the caller to take afterwards.
template <class Body>
std::size_t for_shares(std::size_t most, const Body& body) {
  const std::size_t parts = most > 1 ? std::min<std::size_t>(most, thread_count()) : 1;
  const auto one = [&](std::size_t part) { body(Share{part, parts}); };
  if (parts > 1) {
    run_in_parallel(parts, std::cref(one));
  } else {
    one(0);
  }
  return parts;
}

}  // namespace dcsweep
