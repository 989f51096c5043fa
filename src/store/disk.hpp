// Files whose every failure is heard of, and the names of those that live beside a store.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace dcsweep {

/// Owns a file descriptor. Each method throws std::system_error that names the file.
class File {
 public:
  File() = default;
  /// `flags` are those of open(2).
  File(std::filesystem::path path, int flags);
  File(File&& other) noexcept
      : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}
  File& operator=(File&& other) noexcept;
  ~File();

  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  [[nodiscard]] std::uint64_t size() const;

  /// Fills `into` unless the file ends first, and returns the number of bytes read.
  [[nodiscard]] std::size_t read_at(std::uint64_t offset, std::span<char> into) const;
  [[nodiscard]] std::string read_all() const;
  void write(std::string_view bytes);
  void sync();

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::filesystem::path path_;
  int descriptor_ = -1;
};

/// A File that is not open if there is none at `path`.
File open_if_present(const std::filesystem::path& path);

/// Calls `read`, and again if it fails with ESTALE: on NFS, a file that is replaced vanishes under
/// those who have it open.
void read_until_fresh(const std::function<void()>& read);

/// Calls a store damaged, unless HDF5's `complaint` is of the file system or of a lock.
std::string explain_unreadable(const std::filesystem::path& store, const std::string& complaint);

/// Makes the creation or renaming of `file` last through a power cut.
void sync_folder_of(const std::filesystem::path& file);

/// The absolute path of a store with links followed, so that all its names share one journal.
std::filesystem::path resolve_store(const std::filesystem::path& path);

/// "sweep.h5" and "lock" give "sweep.h5.lock".
std::filesystem::path beside(const std::filesystem::path& store, std::string_view suffix);

/// What follows the prefix in the names of all files that begin with beside(store, prefix), sorted.
std::vector<std::string> names_beside(const std::filesystem::path& store, std::string_view prefix);

/// A step at which tests make the program fail. With DCSWEEP_FAULT=STEP:N the process gets SIGKILL
/// on reaching STEP for the Nth time; with STEP:N:full, this throws as if the disk were full;
/// with STEP:N:SECONDS, it waits that long, as a slow disk does.
void fault_point(std::string_view step);

}  // namespace dcsweep
