#include "store/fold.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <random>

#include "formats/hdf5/hdf5.hpp"
#include "store/disk.hpp"
#include "store/journal.hpp"
#include "store/store.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kCopyPrefix = "unfinished-";

/// A writer that has lost its lock may still be writing a copy, so no two share a name.
std::string unique_suffix() { return fmt::format("{:08x}", std::random_device()()); }

/// Syncs as it goes, so that no step between two calls of the guard is long.
void copy_file(const fs::path& from, const fs::path& to, const FoldGuard& guard) {
  constexpr std::uint64_t kSyncBytes = std::uint64_t{64} << 20;
  const File source(from, O_RDONLY);
  File target(to, O_WRONLY | O_CREAT | O_EXCL);
  std::string block(std::size_t{1} << 20, '\0');
  std::uint64_t offset = 0;
  while (const std::size_t count = source.read_at(offset, block)) {
    guard();
    target.write({block.data(), count});
    offset += count;
    if (offset % kSyncBytes == 0) target.sync();
  }
}

}  // namespace

void replace_store(const fs::path& store, StoreFile::Mode mode,
                   const std::function<void(StoreFile&)>& fill, const FoldGuard& guard) {
  const fs::path next = beside(store, std::string(kCopyPrefix) + unique_suffix());
  try {
    if (mode == StoreFile::Mode::extend) copy_file(store, next, guard);
    fault_point("fold-copied");
    try {
      StoreFile file(next, mode);
      fill(file);
      fault_point("fold-filled");
      file.close();
    } catch (const h5::Error& error) {
      throw std::runtime_error(fmt::format("{}: {}", next.string(), error.what()));
    }
    fault_point("fold-closed");
    File(next, O_RDWR).sync();
    if (fs::exists(store)) fs::permissions(next, fs::status(store).permissions());
    fault_point("fold-synced");
    guard();
    fs::rename(next, store);
  } catch (...) {
    std::error_code ignored;
    fs::remove(next, ignored);
    throw;
  }
  fault_point("fold-renamed");
  sync_folder_of(store);
}

void fold(const fs::path& store, const std::vector<std::int64_t>& journals,
          const FoldGuard& guard) {
  const Store source(store, journals);
  const Store::JournalEffect& effect = source.journal_effect();
  const bool rewrite = effect.needs_rewrite;
  const auto fill = [&](StoreFile& file) {
    using Clock = std::chrono::steady_clock;
    Clock::time_point next_guard;
    Run run;
    for (std::size_t row = rewrite ? 0 : effect.file_rows; row < source.size(); ++row) {
      if (Clock::now() >= next_guard) {
        guard();
        next_guard = Clock::now() + std::chrono::milliseconds(100);
      }
      source.read(row, run);
      file.append(run, source.answer(row));
    }
    file.set_provenance(source.origins(), source.jobs());
    if (rewrite || effect.new_plan) file.set_plan(source.plan());
    file.set_redo(source.redo());
  };
  replace_store(store, rewrite ? StoreFile::Mode::create : StoreFile::Mode::extend, fill, guard);

  // Oldest first: replaying an old file without the newer ones would bring back replaced rows.
  for (const std::int64_t number : journals) {
    guard();  // A successor may have given this number to a file of its own.
    const fs::path file = journal::file_name(store, number);
    if (std::ranges::binary_search(effect.damaged_journals, number)) {
      fs::rename(file, beside(store, "damaged-" + unique_suffix()));
    } else {
      fs::remove(file);
    }
    fault_point("fold-removed");
    sync_folder_of(store);
  }
}

void remove_abandoned_copies(const fs::path& store) {
  for (const std::string& name : names_beside(store, kCopyPrefix)) {
    // "sweep.h5.unfinished-march" is the user's.
    if (name.size() == 8 && name.find_first_not_of("0123456789abcdef") == std::string::npos) {
      fs::remove(beside(store, std::string(kCopyPrefix) + name));
    }
  }
}

void write_store(const fs::path& path, const std::vector<Result>& results,
                 const std::vector<Origin>& origins, const std::vector<JobText>& jobs) {
  const auto fill = [&](StoreFile& file) {
    Plan plan;
    for (const Result& result : results) {
      file.append(result.run, result.answer);
      plan.push_back({result.run.task_id, result.run.seconds});
    }
    std::ranges::sort(plan, {}, &PlannedTask::task_id);
    file.set_provenance(origins, jobs);
    file.set_plan(plan);
  };
  replace_store(resolve_store(path), StoreFile::Mode::create, fill, [] {});
}

}  // namespace dcsweep
