// What a job's text says without the files that it names, for reading the jobs in a store.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

struct JobOutline {
  struct Set {
    /// In lower case, as a family may be written in any.
    std::string name;
    /// Signatures, in the job's order.
    std::vector<std::string> variants;

    bool operator==(const Set&) const = default;
  };

  /// One for each [[instances]] table.
  std::vector<Set> sets;

  bool operator==(const JobOutline&) const = default;
};

/// Empty if the text is no job that this program can read.
JobOutline outline_job(std::string_view text);

}  // namespace dcsweep
