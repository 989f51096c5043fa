// The `best_known` tables that a job names.
#pragma once

#include "job/entry.hpp"
#include "job/job.hpp"
#include "job/paths.hpp"

namespace dcsweep {

/// Improves the best known value, in its own sense, of each of `instances` that a table names.
void apply_best_known(const Entry& tables, PathResolver& paths, std::span<JobInstance> instances,
                      std::vector<std::string>& warnings);

}  // namespace dcsweep
