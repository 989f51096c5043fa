// The `sizes`, `files` and `pairs` of an [[instances]] table.
#pragma once

#include <vector>

#include "job/entry.hpp"
#include "job/job.hpp"
#include "job/paths.hpp"

namespace dcsweep {

struct ListedSource {
  /// With only the family, and the size or the files.
  InstanceSpec spec;
  const Entry* entry = nullptr;
};

/// Opens no file. Needs job.file and job.store.
std::vector<ListedSource> list_sources(const Entry& table, const FamilyInfo& family,
                                       PathResolver& paths, const Job& job);

}  // namespace dcsweep
