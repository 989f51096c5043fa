// The name of a task, shared by the job that makes it and the store that keeps it.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace dcsweep {

/// A 128-bit hash of all that decides a task's answer.
struct TaskId {
  std::uint64_t high = 0;
  std::uint64_t low = 0;

  auto operator<=>(const TaskId&) const = default;
};

/// 32 lower-case hexadecimal digits.
std::string to_string(TaskId id);
std::optional<TaskId> parse_task_id(std::string_view text);

}  // namespace dcsweep

template <>
struct std::hash<dcsweep::TaskId> {
  std::size_t operator()(dcsweep::TaskId id) const noexcept { return id.high ^ id.low; }
};
