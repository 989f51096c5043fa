// One writer for each store. The lock is a plain file, as many cluster file systems lack flock.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <thread>

#include "store/disk.hpp"

namespace dcsweep {

/// The holder touches its lock file every second. A holder on this machine is dead once its process
/// is; one elsewhere is dead once the file has gone untouched for `patience` seconds. An
/// earlier round of the same Slurm job loses the lock at once, as it may live on a node that is cut
/// off.
class StoreLock {
 public:
  static constexpr double kPatience = 20;

  /// Throws InputError that names the holder if it lives. While it watches a holder on another
  /// machine it calls `waiting` with the holder's description, which may throw to give up.
  explicit StoreLock(const std::filesystem::path& store,
                     const std::function<void(const std::string&)>& waiting = {},
                     double patience = kPatience);
  StoreLock(const StoreLock&) = delete;
  StoreLock& operator=(const StoreLock&) = delete;
  ~StoreLock();

  /// For holds_lock().
  [[nodiscard]] const std::string& identity() const { return text_; }

  /// Throws if another writer took this one for dead, as after a long suspension.
  void confirm() const;

 private:
  bool try_create();
  [[nodiscard]] bool is_mine() const;
  void keep_touching(const std::stop_token& stop);

  std::filesystem::path path_;
  std::string text_;
  File file_;
  std::jthread heartbeat_;
};

/// For other processes of the holder's sweep. `store` comes from resolve_store().
bool holds_lock(const std::filesystem::path& store, const std::string& identity);

/// Who is writing the store, as in "host n12, process 4711, Slurm job 93"; nothing if nobody is.
std::optional<std::string> current_writer(const std::filesystem::path& store);

std::string host_name();

/// Empty outside Slurm.
std::string slurm_job();

}  // namespace dcsweep
