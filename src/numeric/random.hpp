// Random numbers that are the same with any compiler and on any machine.
#pragma once

#include <cstdint>
#include <vector>

namespace dcsweep {

/// SplitMix64, which costs nothing to seed. Its output defines the generated instances: a change
/// here changes every one of them.
class Random {
 public:
  /// Streams of one seed are unrelated, so drawing more from one does not shift another.
  enum class Stream : std::uint64_t { data = 1, start = 2, search = 3 };

  Random(std::uint64_t seed, Stream stream, std::uint64_t size);

  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return UINT64_MAX; }
  result_type operator()();

  /// Uniform on 0, ..., bound - 1.
  int below(int bound);

  /// Standard normal, rounded to multiples of 2^-18. Sums of up to 1e5 products of these are
  /// exact, so M'M is the same in whatever order a BLAS adds it up.
  std::vector<double> normals(std::size_t count);

  std::vector<int> permutation(int n);

 private:
  std::uint64_t state_;
};

}  // namespace dcsweep
