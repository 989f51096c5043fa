// The only use of TBB.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace dcsweep {

/// Runs `work` on this thread, and lets its calls of for_shares() use up to `threads` threads.
void with_threads(int threads, const std::function<void()>& work);

/// How many threads with_threads() allows here.
int thread_count();

/// A matrix's rows are dealt to the threads in turn, so many at a time.
constexpr std::size_t kStripe = 16;

/// How many of a thread's stripes have been begun in this pass: in the low half from the first on,
/// and in the high half from the last.
struct alignas(64) Claims {
  std::atomic<std::uint64_t> counts = 0;
};

/// One thread's rows. Each pass over a matrix gives it the same ones, so they stay in its cache.
/// Cores are seldom equally fast, though, so one that is done takes the last rows of the others.
struct Share {
  std::size_t part = 0;
  std::size_t parts = 1;
  Claims* claims = nullptr;

  /// Calls body(begin, end) on each stripe that falls to it. Once in a pass.
  template <class Body>
  void for_stripes(std::size_t rows, const Body& body) const {
    const auto next = [&](std::size_t own) { return parts == 1 ? own : claim_stripe(rows); };
    for (std::size_t begin = next(0); begin < rows; begin = next(begin + kStripe)) {
      body(begin, std::min(rows, begin + kStripe));
    }
  }

  /// Its first row, or `rows` if none is left.
  std::size_t claim_stripe(std::size_t rows) const;
};

void run_in_parallel(std::size_t parts, const std::function<void(Share)>& body);

/// The most threads that so many rows keep busy.
inline std::size_t most_threads_for(std::size_t rows) {
  return std::max<std::size_t>(rows / 96, 1);
}

/// One pass: calls body(share) on each of at most `most` threads, and gives their number. No result
/// may depend on which thread has which rows: a sum over rows is for the caller to take afterwards.
template <class Body>
std::size_t for_shares(std::size_t most, const Body& body) {
  const std::size_t parts = most > 1 ? std::min<std::size_t>(most, thread_count()) : 1;
  if (parts > 1) {
    run_in_parallel(parts, std::cref(body));
  } else {
    body(Share());
  }
  return parts;
}

/// A pass that needs nothing of a thread's own.
template <class Body>
void for_stripes(std::size_t most, std::size_t rows, const Body& body) {
  for_shares(most, [&](Share share) { share.for_stripes(rows, body); });
}

}  // namespace dcsweep
