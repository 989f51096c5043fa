// What a worker's signs of life say about it.
#pragma once

#include <cstdint>
#include <string>

#include "sweep/activity.hpp"
#include "sweep/crew.hpp"

namespace dcsweep {

enum class Alarm : std::uint8_t {
  none,
  unanswered,  ///< It has not said Hello. It may yet: a program can take long to start.
  silent,
  overdue  ///< It lives, but its task is far past its time limit and takes no step.
};

/// `instance` is that of the worker's task, or null.
Alarm alarm_for(const Crew::Member& member, const JobInstance* instance, double now,
                double silence);

/// `task` is empty if it has none.
Activity::Worker activity_of(const Crew& crew, std::size_t worker, std::string task);

/// As in "SIGKILL".
std::string cause_of(const Death& death);

}  // namespace dcsweep
