// The only way in which a store changes: a new file is written beside it and renamed over it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <vector>

#include "store/store_file.hpp"

namespace dcsweep {

/// Called now and then, and last just before the rename. It throws to leave the store as it was.
using FoldGuard = std::function<void()>;

/// Lets `fill` write the next version of the store, which starts empty (Mode::create) or as a copy
/// (Mode::extend), and puts that in its place. The caller holds the store's lock.
void replace_store(const std::filesystem::path& store, StoreFile::Mode mode,
                   const std::function<void(StoreFile&)>& fill, const FoldGuard& guard);

/// Moves these journal files, the oldest ones, into the store. One with damage is kept under
/// another name.
void fold(const std::filesystem::path& store, const std::vector<std::int64_t>& journals,
          const FoldGuard& guard);

/// Removes the unfinished copies that killed writers left.
void remove_abandoned_copies(const std::filesystem::path& store);

}  // namespace dcsweep
