// The only use of TBB.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

namespace dcsweep {

/// Runs `work` on this thread, and lets its calls of for_blocks() use up to `threads` threads.
void with_threads(int threads, const std::function<void()>& work);

/// How many threads with_threads() allows here.
int thread_count();

void run_in_parallel(std::size_t count, const std::function<void(std::size_t)>& body);

/// Calls body(block, begin, end) on `blocks` equal parts of [0, size). Callers choose `blocks` from
/// the size alone, never from the threads, so that sums round alike for any number of threads.
template <class Body>
void for_blocks(std::size_t size, std::size_t blocks, const Body& body) {
  const auto one = [&](std::size_t block) {
    body(block, size * block / blocks, size * (block + 1) / blocks);
  };
  if (blocks > 1 && thread_count() > 1) {
    run_in_parallel(blocks, std::cref(one));
  } else {
    for (std::size_t block = 0; block < blocks; ++block) one(block);
  }
}

/// The largest power of two, at most 64, that leaves each block at least `grain` items.
inline std::size_t block_count(std::size_t size, std::size_t grain) {
  std::size_t blocks = 1;
  while (blocks < 64 && size >= 2 * blocks * grain) blocks *= 2;
  return blocks;
}

}  // namespace dcsweep
