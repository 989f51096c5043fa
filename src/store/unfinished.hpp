// What is kept beside the store about tasks without a result: checkpoints, crash marks and deaths.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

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
  /// A line for each worker that died under the task, with its host.
  [[nodiscard]] std::filesystem::path deaths_file(TaskId task) const;
  [[nodiscard]] std::filesystem::path activity_file() const { return folder_ / "activity"; }

  struct Checkpoint {
    std::string state;
    /// Details::texts of the code that got this far; empty in the checkpoints of format 2.
    std::string texts;
  };

  /// Replaces the last checkpoint in one step.
  void save(TaskId task, std::string_view state, std::string_view texts = {}) const;
  /// Empty if there is none. Throws DecodeError if it is damaged.
  [[nodiscard]] Checkpoint load(TaskId task) const;

  [[nodiscard]] std::set<TaskId> checkpoints() const;
  /// With the cause of each.
  [[nodiscard]] std::map<TaskId, std::string> crashes() const;
  [[nodiscard]] std::map<TaskId, std::vector<std::string>> deaths() const;
  void set_deaths(TaskId task, const std::vector<std::string>& hosts) const;

  /// Changes whenever a checkpoint, a crash mark or a task's deaths do.
  [[nodiscard]] Hash fingerprint() const;

  /// Removes all that is kept about the chosen tasks.
  void remove_if(const std::function<bool(TaskId)>& chosen) const;

  /// Removes half-written checkpoints and the activity, and then the folder if it is empty. No
  /// worker may be running.
  void tidy() const;

 private:
  [[nodiscard]] std::set<std::filesystem::path> files(std::string_view extension) const;
  [[nodiscard]] std::map<TaskId, std::string> texts(std::string_view extension) const;

  std::filesystem::path folder_;
};

}  // namespace dcsweep
