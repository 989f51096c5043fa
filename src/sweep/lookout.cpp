#include "sweep/lookout.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "sweep/signals.hpp"

namespace dcsweep {

Allowance allowance_of(const Job& job, const Task& task, double reading_seconds) {
  const RunSettings settings = run_settings(job, task);
  double seconds = settings.budget;
  if (settings.starts > 0 || std::isinf(seconds)) {
    const auto runs = static_cast<double>(std::max<std::int64_t>(settings.starts, 1));
    seconds = std::min(seconds, runs * settings.limits.time_limit);
  }
  return {seconds, job.instances[task.instance].info.bytes, reading_seconds};
}

Alarm alarm_for(const Crew::Member& member, const Allowance& allowance, double now,
                double silence) {
  using enum Crew::Member::State;
  const bool quiet = now - member.heard_at > silence;
  if (member.state == starting) return quiet ? Alarm::unanswered : Alarm::none;
  if (member.state != present) return Alarm::none;
  if (quiet) return Alarm::silent;
  // Building, the last step, the rounding and the polish are not cut short, and take long on a
  // large instance.
  constexpr double kBytesPerSecond = 1e6;
  const double for_size = allowance.bytes / kBytesPerSecond;
  if (member.pulse.phase == Phase::building) {
    // A build takes no steps, so only time tells a slow one from one that never ends.
    const double most =
        2 * allowance.seconds + 10 * silence + 3 * allowance.reading_seconds + for_size;
    return now - member.stepped_at > most ? Alarm::unbuilt : Alarm::none;
  }
  if (member.pulse.phase != Phase::solving) return Alarm::none;
  const bool stuck = now - member.stepped_at > silence + for_size;
  const bool late = now - member.solving_since > 2 * allowance.seconds + silence;
  return stuck && late ? Alarm::overdue : Alarm::none;
}

Activity::Worker activity_of(const Crew& crew, std::size_t worker, std::string task) {
  using enum Crew::Member::State;
  constexpr double kMissedPulses = 10;
  const Crew::Member& member = crew[worker];
  Activity::Worker line{crew.describe(worker), member.host, "idle", std::move(task)};
  const double unheard = crew.now() - member.heard_at;
  if (member.state == gone) {
    line.state = "retired";
  } else if (member.state == written_off || unheard > kMissedPulses) {
    line.state = "silent";
    line.seconds = unheard;
  } else if (member.state == starting) {
    line.state = "starting";
  } else if (!line.task.empty()) {
    constexpr std::array kPhases{"building", "building", "solving", "saving"};
    line.state = kPhases.at(static_cast<std::size_t>(member.pulse.phase));
    line.seconds = crew.now() - member.task_since;
    line.still_seconds = crew.now() - member.stepped_at;
  }
  return line;
}

std::string cause_of(const Death& death) {
  if (death.frozen) return "it froze";
  return death.signal != 0 ? signal_name(death.signal) : "it called exit";
}

}  // namespace dcsweep
