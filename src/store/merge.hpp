// Several stores as one.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

/// One task with two different answers.
struct Conflict {
  Run kept;
  Run dropped;
  std::filesystem::path kept_from;
  std::filesystem::path dropped_from;
};

struct MergeSummary {
  std::size_t rows = 0;
  /// Rows left out because another store had the same answer.
  std::size_t repeats = 0;
  /// Rows left out for a better one: they had failed, run out of time, or were to be run again.
  std::size_t superseded = 0;
  std::size_t conflicts = 0;
  std::vector<Conflict> first_conflicts;
  std::vector<std::string> warnings;
};

/// In a conflict the earlier store wins. A store that is already at `output` comes first of all.
MergeSummary merge_stores(std::vector<std::filesystem::path> inputs,
                          const std::filesystem::path& output);

}  // namespace dcsweep
