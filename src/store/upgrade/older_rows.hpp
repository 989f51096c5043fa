// The details of rows of formats 1 and 2, worked out once from their ids, names and messages.
#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

class OlderRows {
 public:
  /// `run` has all its columns, and `job` is the one that ran it.
  void add_details(Run& run, const JobText& job);

 private:
  /// What may have made the rows of one setting. Each row's id shows whether it did.
  struct Guess {
    /// As hash_without_seeds() gives it; none for the last guess, which always holds.
    std::optional<Hash> hash;
    Details details;
  };

  static std::vector<Guess> guesses_for(const Run& run, const JobText& job);

  std::unordered_map<std::string, std::vector<Guess>> guesses_;
  std::string key_;
};

}  // namespace dcsweep
