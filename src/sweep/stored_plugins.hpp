// Finding the plug-ins that a store names. The store's texts of them are compared, and never run.
#pragma once

#include "job/job.hpp"
#include "store/store.hpp"

namespace dcsweep {

/// Reads the files that the store's jobs named, from `folders`, from beside the store or from where
/// they were, those of the latest job last. Warns of those that are gone.
std::vector<Plugin> find_plugins(const Store& store, const std::filesystem::path& store_path,
                                 const std::vector<std::filesystem::path>& folders,
                                 std::vector<std::string>& warnings);

}  // namespace dcsweep
