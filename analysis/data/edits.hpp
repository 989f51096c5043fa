// Telling a job's present runs from those that an edit to it, or to its files, has replaced.
#pragma once

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// The greater is the more current. The plan comes before the clock, as undoing an edit runs
/// nothing.
struct Recency {
  bool planned = false;
  double timestamp = 0;
  std::string_view started;
  std::uint32_t store = 0;
  std::size_t row = 0;
  std::int64_t job = 0;

  auto operator<=>(const Recency&) const = default;
};

Recency recency_of(const Dataset& data, const Record& run);

/// Moves the runs that others have replaced into superseded sets, with a warning for each.
void set_replaced_runs_apart(Dataset& data);

}  // namespace dcsweep::analysis
