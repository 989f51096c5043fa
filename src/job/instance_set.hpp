// One [[instances]] table of a job file.
#pragma once

#include <vector>

#include "job/entry.hpp"
#include "job/instance_grid.hpp"
#include "job/job.hpp"
#include "job/paths.hpp"
#include "job/sources.hpp"
#include "job/variants.hpp"

namespace dcsweep {

struct InstanceSet {
  const Entry* table = nullptr;
  JobSet runs;
  std::vector<ListedSource> sources;
  InstanceGrid grid;
  Seeds seeds;
  std::vector<ListedVariant> variants;

  // As doubles, since they may exceed any integer until the job's limits are checked.
  [[nodiscard]] double instance_count() const;
  [[nodiscard]] double task_count() const;
};

/// Checks what can be checked without opening an instance or expanding a grid. `root` has the
/// settings that the table inherits. Needs job.store, and adds to job.variants.
InstanceSet read_instance_set(const Entry& table, const Entry& root, PathResolver& paths, Job& job);

/// Adds the set and its instances to the job. Opens each, and checks every start and variant
/// against it.
void add_instances(const InstanceSet& set, Job& job);

}  // namespace dcsweep
