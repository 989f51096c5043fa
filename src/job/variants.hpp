// The `variants` of a job file.
#pragma once

#include <vector>

#include "job/entry.hpp"
#include "job/job.hpp"

namespace dcsweep {

struct ListedVariant {
  /// Into Job::variants.
  std::uint32_t index = 0;
  const Entry* source = nullptr;
};

/// Expands names, tables and their grids, and adds to `known` those that it lacks.
std::vector<ListedVariant> read_variants(const Entry& list, std::vector<JobVariant>& known);

}  // namespace dcsweep
