// The `best_known` tables that a job names.
#pragma once

#include "job/entry.hpp"
#include "job/job.hpp"
#include "job/paths.hpp"

namespace dcsweep {

/// Lowers the best known cost of each of `instances` that one of the tables names.
void apply_best_known(const Entry& tables, PathResolver& paths, std::span<JobInstance> instances,
                      std::vector<std::string>& warnings);

}  // namespace dcsweep
