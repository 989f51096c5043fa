#include "sweep/activity.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>

#include "base/numbers.hpp"
#include "store/lock.hpp"
#include "store/unfinished.hpp"
#include "sweep/progress.hpp"

namespace dcsweep {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Activity::Worker, name, host, state, task, seconds,
                                   still_seconds)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Activity::RetiredHost, host, reason)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Activity, lock, seconds_running, seconds_since_result, workers,
                                   retired, age)

namespace {

/// Longer than this without a step or a word is worth a remark.
constexpr double kStillSeconds = 10;

/// A file's name need not be UTF-8.
std::string dumped(const nlohmann::json& value) {
  return value.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

std::string whole_seconds(double seconds) {
  return seconds < 1 ? "under 1 s" : format_duration(std::round(seconds));
}

std::string worker_line(const Activity::Worker& worker) {
  std::string line = fmt::format("  {}: {}", worker.name, worker.state);
  if (!worker.task.empty()) line += " " + worker.task;
  if (!worker.task.empty() || worker.state == "silent") {
    line += ", for " + whole_seconds(worker.seconds);
  }
  if (worker.state == "solving" && worker.still_seconds > kStillSeconds) {
    line += fmt::format(" (no step for {})", whole_seconds(worker.still_seconds));
  }
  return line + "\n";
}

std::string movement(const Activity& activity) {
  if (activity.age > 3 * kStillSeconds) {
    return fmt::format("Nothing is moving: the master was last heard {} ago.\n",
                       whole_seconds(activity.age));
  }
  const auto stepping = std::ranges::count_if(activity.workers, [](const Activity::Worker& worker) {
    return worker.state == "solving" && worker.still_seconds <= kStillSeconds;
  });
  const double since = activity.seconds_since_result;
  return fmt::format(
      "{}: {} taking steps, and {}.\n",
      stepping > 0 || (since >= 0 && since < kStillSeconds) ? "Moving" : "Not moving just now",
      counted(stepping, "task"),
      since < 0 ? "no result yet in this run of " + whole_seconds(activity.seconds_running)
                : fmt::format("the last result came {} ago", whole_seconds(since + activity.age)));
}

}  // namespace

void write_activity(const std::filesystem::path& store, const Activity& activity) {
  const std::filesystem::path file = UnfinishedTasks(store).activity_file();
  const std::filesystem::path next = file.string() + ".partial";
  std::error_code ignored;
  try {
    File(next, O_WRONLY | O_CREAT | O_TRUNC).write(dumped(activity));
    std::filesystem::rename(next, file, ignored);
  } catch (const std::system_error&) {
    std::filesystem::remove(next, ignored);
  }
}

std::optional<Activity> read_activity(const std::filesystem::path& store) try {
  const std::filesystem::path path = UnfinishedTasks(store).activity_file();
  auto activity = nlohmann::json::parse(File(path, O_RDONLY).read_all()).get<Activity>();
  if (!holds_lock(store, activity.lock)) return std::nullopt;
  const std::chrono::duration<double> age =
      std::filesystem::file_time_type::clock::now() - std::filesystem::last_write_time(path);
  activity.age = std::max(0.0, age.count());
  return activity;
} catch (const std::exception&) {
  return std::nullopt;
}

std::string describe(const Activity& activity, bool all) {
  constexpr std::size_t kShown = 10;
  std::map<std::string, std::size_t> states;
  std::vector<Activity::Worker> notable;
  for (const Activity::Worker& worker : activity.workers) {
    ++states[worker.state];
    if (all || !worker.task.empty() || worker.state == "silent") notable.push_back(worker);
  }
  std::string text = movement(activity) + counted(activity.workers.size(), "worker");
  const char* separator = ":";
  for (const auto& [state, count] : states) {
    text += fmt::format("{} {} {}", std::exchange(separator, ","), count, state);
  }
  text += ".\n";
  std::ranges::stable_sort(notable, std::greater(), [](const Activity::Worker& worker) {
    return std::pair(worker.state == "silent", worker.seconds);
  });
  const std::size_t shown = all ? notable.size() : std::min(notable.size(), kShown);
  for (std::size_t k = 0; k < shown; ++k) text += worker_line(notable[k]);
  if (shown < notable.size()) text += fmt::format("  {} more\n", notable.size() - shown);
  for (const auto& [host, reason] : activity.retired) {
    text += fmt::format("retired: {}: {}\n", host, reason);
  }
  return text;
}

std::string activity_json(const Activity& activity) {
  nlohmann::json value = activity;
  value.erase("lock");
  if (activity.seconds_since_result < 0) value["seconds_since_result"] = nullptr;
  return dumped(value);
}

std::string lines_json(const std::vector<std::string>& lines) { return dumped(lines); }

}  // namespace dcsweep
