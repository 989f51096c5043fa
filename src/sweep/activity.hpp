// What a running sweep is doing, as its master leaves it beside the store for `dcsweep status`.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace dcsweep {

struct Activity {
  struct Worker {
    std::string name;
    /// Empty until it has answered.
    std::string host;
    /// starting, idle, building, solving, saving, silent or retired.
    std::string state;
    std::string task;
    /// Spent on that task in this run, and since its last step.
    double seconds = 0;
    double still_seconds = 0;
  };

  struct RetiredHost {
    std::string host;
    std::string reason;
  };

  /// StoreLock::identity() of its writer.
  std::string lock;
  double seconds_running = 0;
  /// Negative until there is one.
  double seconds_since_result = -1;
  std::vector<Worker> workers;
  std::vector<RetiredHost> retired;
  /// Of the file, by the reader's clock.
  double age = 0;
};

/// Never throws: a sweep can do without it.
void write_activity(const std::filesystem::path& store, const Activity& activity);

/// Nothing unless it is by the holder of the store's lock.
std::optional<Activity> read_activity(const std::filesystem::path& store);

/// Lines for a person, with the longest-running workers only unless `all`.
std::string describe(const Activity& activity, bool all);

/// One JSON value each.
std::string activity_json(const Activity& activity);
std::string lines_json(const std::vector<std::string>& lines);

}  // namespace dcsweep
