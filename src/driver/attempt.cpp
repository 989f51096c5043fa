#include "driver/attempt.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "base/words.hpp"
#include "driver/driver.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {

std::vector<double> named_start(const Instance& instance, const RunSettings& settings) {
  const InstanceInfo& info = instance.info();
  const std::string name = settings.start.empty() ? info.starts.front() : to_lower(settings.start);
  if (std::ranges::count(info.starts, name) == 0) {
    throw InputError(fmt::format("{} has no start {}; {}", info.name, quote(settings.start),
                                 suggest(name, info.starts)));
  }
  return instance.start(name, settings.start_seed.value_or(settings.seed));
}

std::optional<Outcome> attempt(const Instance& instance, ConstSpan start,
                               const RunSettings& settings, const Control& control,
                               const std::function<Candidate(Candidate)>& improve) {
  std::optional<RunEnd> end = drive(instance, start, settings, control);
  if (!end) return std::nullopt;
  Outcome outcome;
  outcome.summary = std::move(end->summary);
  outcome.flags = std::move(end->flags);
  outcome.algorithm = signature(settings.variant);
  outcome.stop_on = stop_test_of(settings.variant, settings.stop_on);
  if (outcome.summary.status == Status::failed) return outcome;

  const Discrete* discrete = instance.discrete();
  if (discrete == nullptr) {
    const double objective = outcome.summary.objective;
    outcome.value = outcome.rounded_value = instance.info().maximises ? 0 - objective : objective;
    return outcome;
  }
  with_threads(settings.threads, [&] {
    outcome.rounded = discrete->round(outcome.summary.point, end->gradient);
    outcome.rounded_value = discrete->value(outcome.rounded);
    outcome.polished = improve(outcome.rounded);
    outcome.value = discrete->value(outcome.polished);
  });
  return outcome;
}

}  // namespace dcsweep
