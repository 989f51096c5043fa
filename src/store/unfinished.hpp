// What workers leave beside the store about tasks without a result: checkpoints and crash marks.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "store/run.hpp"

namespace dcsweep {

/// The folder STORE.tasks. Workers write there themselves, so that large checkpoints never pass
/// through the master.
class UnfinishedTasks {
 public:
  explicit UnfinishedTasks(const std::filesystem::path& store);

  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  [[nodiscard]] std::filesystem::path checkpoint_file(TaskId task) const;
  /// A dying worker writes the cause there as text.
  [[nodiscard]] std::filesystem::path crash_file(TaskId task) const;

  /// Replaces the last checkpoint in one step.
  void save(TaskId task, std::string_view checkpoint) const;
  /// Empty if there is none. Throws DecodeError if it is damaged.
  [[nodiscard]] std::string load(TaskId task) const;

  [[nodiscard]] std::set<TaskId> checkpoints() const;
  /// With the cause of each.
  [[nodiscard]] std::map<TaskId, std::string> crashes() const;

  /// Changes whenever a checkpoint or a crash mark does.
  [[nodiscard]] Hash fingerprint() const;

  /// Removes the checkpoints and crash marks of the chosen tasks.
  void remove_if(const std::function<bool(TaskId)>& chosen) const;

  /// Removes half-written checkpoints, and then the folder if it is empty. No worker may be
  /// running.
  void tidy() const;

 private:
  [[nodiscard]] std::set<std::filesystem::path> files(std::string_view extension) const;

  std::filesystem::path folder_;
};

}  // namespace dcsweep
