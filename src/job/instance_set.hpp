// One [[instances]] table of a job file.
#pragma once

#include <cstdint>
#include <vector>

#include "job/entry.hpp"
#include "job/job.hpp"
#include "job/paths.hpp"
#include "job/variants.hpp"

namespace dcsweep {

/// A count stays a count, so that a huge one is refused before anything is allocated.
struct Seeds {
  std::uint64_t count = 1;
  /// Empty for 1 to `count`.
  std::vector<std::uint64_t> listed;

  std::uint64_t operator[](std::uint64_t index) const {
    return listed.empty() ? index + 1 : listed[index];
  }
};

struct ListedInstance {
  JobInstance instance;
  const Entry* source = nullptr;
};

struct InstanceSet {
  const Entry* table = nullptr;
  std::vector<ListedInstance> instances;
  Seeds seeds;
  std::vector<ListedVariant> variants;
};

/// Checks what can be checked without opening an instance. `root` has the settings that the table
/// inherits. Needs job.store, and adds to job.variants.
InstanceSet read_instance_set(const Entry& table, const Entry& root, PathResolver& paths, Job& job);

/// Opens each instance, fills in its info and start, and checks every variant against it.
void inspect_instances(InstanceSet& set, Job& job);

}  // namespace dcsweep
