// What a worker's signs of life say about it.
#pragma once

#include <cstdint>
#include <limits>
#include <string>

#include "sweep/activity.hpp"
#include "sweep/crew.hpp"

namespace dcsweep {

enum class Alarm : std::uint8_t {
  none,
  unanswered,  ///< It has not said Hello. It may yet: a program can take long to start.
  silent,
  overdue,  ///< It lives, but its task is far past its time limit and takes no step.
  unbuilt   ///< It lives, but has been building its task's instance for too long.
};

/// What a task may take.
struct Allowance {
  double seconds = std::numeric_limits<double>::infinity();
  /// Of its instance.
  double bytes = 0;
  /// What the master took to read the job, which builds an instance of each size of a user's
  /// family.
  double reading_seconds = 0;
};

Allowance allowance_of(const Job& job, const Task& task, double reading_seconds);

Alarm alarm_for(const Crew::Member& member, const Allowance& allowance, double now, double silence);

/// `task` is empty if it has none.
Activity::Worker activity_of(const Crew& crew, std::size_t worker, std::string task);

/// As in "SIGKILL".
std::string cause_of(const Death& death);

}  // namespace dcsweep
