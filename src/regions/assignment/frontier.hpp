// The tentative distances of a search that changes only a few of them at a time.
#pragma once

#include <algorithm>
#include <limits>

#include "numeric/aligned.hpp"
#include "regions/assignment/assignment_kernels.hpp"

namespace dcsweep {

/// A priority queue as a tree of two levels: lowering a key costs one comparison, and finding the
/// least key two short vector scans.
class Frontier {
 public:
  void reset(std::size_t size) {
    if (minima_.size() * kBlock < size) {
      minima_.assign((size / (kBlock * kBlocksAtOnce) + 1) * kBlocksAtOnce, kInfinity);
      keys_.assign(minima_.size() * kBlock, kInfinity);
    }
    for (std::size_t b = 0; b < minima_.size(); ++b) {
      if (minima_[b] != kInfinity) std::ranges::fill(block(b), minima_[b] = kInfinity);
    }
  }

  void lower(std::size_t k, double key) {
    keys_[k] = std::min(keys_[k], key);
    minima_[k / kBlock] = std::min(minima_[k / kBlock], key);
  }

  /// Takes out the least key, the first of equal ones.
  Least pop() { return pop_least(keys_, minima_); }

  /// Lets `change` rewrite the first `count` keys.
  template <class Change>
  void rewrite(std::size_t count, const Change& change) {
    change(Span(keys_).first(count));
    block_minima(keys_, Span(minima_).first((count + kBlock - 1) / kBlock));
  }

 private:
  static constexpr double kInfinity = std::numeric_limits<double>::infinity();

  Span block(std::size_t b) { return mutable_row(keys_, b, kBlock); }

  AlignedVector keys_;
  AlignedVector minima_;
};

}  // namespace dcsweep
