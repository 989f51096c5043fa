#include "driver/task.hpp"

#include <algorithm>

#include "base/flags.hpp"
#include "driver/attempt.hpp"
#include "driver/search.hpp"
#include "methods/method.hpp"

namespace dcsweep {
namespace {

std::optional<Outcome> run_alone(const Instance& instance, RunSettings settings,
                                 const Control& control) {
  settings.variant = resolve(settings.variant, instance.info().traits, instance.info().name);
  const auto polish = [&](Candidate rounded) {
    return instance.discrete()->polish(std::move(rounded), [] { return false; });
  };
  std::optional<Outcome> outcome =
      attempt(instance, named_start(instance, settings), settings, control, polish);
  if (outcome) {
    const Summary& run = outcome->summary;
    outcome->total = {1, run.iterations, run.lmo_calls, run.seconds, run.cpu_seconds};
  }
  return outcome;
}

void measure_metrics(const Instance& instance, Outcome& outcome) {
  for (const auto& [name, measure] : instance.metrics()) {
    if (outcome.summary.status == Status::failed) return;
    try {
      outcome.metrics.emplace_back(name, measure(outcome.summary.point));
    } catch (const std::exception& error) {
      outcome.summary.status = Status::failed;
      outcome.summary.message = "the metric " + name + ": " + error.what();
    }
  }
}

}  // namespace

void check_variant(const InstanceInfo& info, const Variant& variant) {
  resolve(variant, info.traits, info.name);
}

double expected_seconds(const InstanceInfo& info, const Variant& variant, const Limits& limits) {
  // Rough fits to runs of the study's experiments.
  const Workload& work = info.workload;
  const auto most = static_cast<double>(limits.max_outer);
  double steps = work.steps;
  if (variant.has("WS")) steps /= variant.has("ES") ? 100 : 5;
  if (variant.has("FACE") || is_automatic(variant)) steps /= 1000;
  steps = std::min(most, work.iterations) *
          std::clamp(steps, 1.0, static_cast<double>(limits.max_inner));
  if (stop_test_of(variant, StopTest::own) != StopTest::dc_gap) steps = std::min(most, work.steps);
  return std::min(1e-5 + steps * work.step_seconds, limits.time_limit);
}

std::optional<Outcome> run_task(const Instance& instance, const RunSettings& settings,
                                const Control& control) {
  std::optional<Outcome> outcome = is_search(settings) ? search(instance, settings, control)
                                                       : run_alone(instance, settings, control);
  if (!outcome) return outcome;
  measure_metrics(instance, *outcome);
  for (const Remark& remark : instance.remarks()) {
    // A seed that the family ignores still decides a random start.
    const bool has_own_start = settings.start == "random" || is_search(settings);
    if (remark.flag == flag::kSeedIgnored && has_own_start) continue;
    remark.add_to(outcome->summary.message, outcome->flags);
  }
  return outcome;
}

}  // namespace dcsweep
