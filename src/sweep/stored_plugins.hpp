// The texts of plug-ins in a store. They are compared, and never run.
#pragma once

#include "job/job.hpp"
#include "store/store.hpp"

namespace dcsweep {

/// The job as a store keeps it.
JobText job_text(const Job& job);

/// A warning for each plug-in if the job would keep rows that another text of it made.
std::vector<std::string> changed_plugins(const Job& job, const Store& store,
                                         const std::vector<TaskId>& redone);

/// Reads the files that the store's jobs named, from `folders`, from beside the store or from where
/// they were, those of the latest job last. Warns of those that are gone or have changed.
std::vector<Plugin> find_plugins(const Store& store, const std::filesystem::path& store_path,
                                 const std::vector<std::filesystem::path>& folders,
                                 std::vector<std::string>& warnings);

}  // namespace dcsweep
