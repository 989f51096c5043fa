#include "driver/task.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "base/words.hpp"
#include "numeric/parallel.hpp"
#include "families/qap/qap_polish.hpp"
#include "families/qap/qap_rounding.hpp"
#include "methods/dca/dca.hpp"

namespace dcsweep {
namespace {

void round_and_polish(const QapData& qap, const Objective& objective, Outcome& outcome) {
  outcome.permutation = round_to_permutation(qap, objective.point(), objective.gradient());
  outcome.qap_cost = qap_cost(qap, outcome.permutation);
  outcome.polished_permutation = polish(qap, outcome.permutation);
  outcome.polished_cost = qap_cost(qap, outcome.polished_permutation);
}

}  // namespace

Variant variant_for(const InstanceInfo& info, const Variant& asked) {
  const ProblemTraits traits{info.quadratic, info.has_hessian, info.is_qap, info.region_features};
  Variant variant = resolve(asked, traits);
  check_suits(variant, traits, info.name);
  return variant;
}

std::vector<double> named_start(const Instance& instance, const RunSettings& settings) {
  const InstanceInfo& info = instance.info();
  const std::string name = settings.start.empty() ? info.starts.front() : to_lower(settings.start);
  if (std::ranges::count(info.starts, name) == 0) {
    throw InputError(fmt::format("{} has no start {}; {}", info.name, quote(settings.start),
                                 suggest(name, info.starts)));
  }
  return instance.start(name, settings.seed);
}

std::optional<Outcome> run_from(const Instance& instance, ConstSpan start,
                                const RunSettings& settings, const Control& control) {
  const Variant variant = variant_for(instance.info(), settings.variant);
  const std::unique_ptr<Objective> objective = instance.objective(variant);
  const RegionMaker spare_region = [&] { return instance.region(); };
  std::optional<Outcome> outcome;
  const std::size_t threads = std::min<std::size_t>(settings.threads, objective->most_threads());
  with_threads(static_cast<int>(threads), [&] {
    std::optional<Summary> summary =
        run_dca(*objective, *instance.region(), start,
                {variant, settings.limits, control, nullptr, spare_region, settings.check});
    if (!summary) return;
    outcome = Outcome();
    outcome->summary = std::move(*summary);
    outcome->algorithm = signature(variant);
    if (instance.qap() != nullptr && outcome->summary.status != Status::failed) {
      round_and_polish(*instance.qap(), *objective, *outcome);
    }
  });
  return outcome;
}

std::optional<Outcome> run_task(const Instance& instance, const RunSettings& settings,
                                const Control& control) {
  return run_from(instance, named_start(instance, settings), settings, control);
}

}  // namespace dcsweep
