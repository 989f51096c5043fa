// Facts about a run that programs act on. A message says the same to people, and is never parsed.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

namespace dcsweep {

/// Stores hold these words, so one never changes its spelling or its meaning.
namespace flag {

/// The run met its tolerance at a point that may be far from stationary.
constexpr std::string_view kDoubtful = "doubtful";
/// f has a kink, which the methods do not allow for, and the run did not converge.
constexpr std::string_view kNotSmooth = "not_smooth";
/// f or g gives different numbers for the same point.
constexpr std::string_view kNoisy = "noisy";
/// The family gives different instances for the same arguments.
constexpr std::string_view kIrreproducible = "irreproducible";
/// The family gives this seed the same instance and start as seed 1.
constexpr std::string_view kSeedIgnored = "seed_ignored";
/// A user's method left the point at the start, which is not stationary.
constexpr std::string_view kNeverMoved = "never_moved";

}  // namespace flag

/// `flags` is a list of words with a space between each two.
inline bool has_flag(std::string_view flags, std::string_view word) {
  while (!flags.empty()) {
    const std::size_t end = std::min(flags.find(' '), flags.size());
    if (flags.substr(0, end) == word) return true;
    flags.remove_prefix(std::min(end + 1, flags.size()));
  }
  return false;
}

inline void add_flag(std::string& flags, std::string_view word) {
  if (has_flag(flags, word)) return;
  if (!flags.empty()) flags += ' ';
  flags += word;
}

}  // namespace dcsweep
