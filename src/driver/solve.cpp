// The library's entry points.
#include <utility>

#include "driver/solve.hpp"
#include "regions/oracle_region.hpp"
#include "terms/term_instance.hpp"

namespace dcsweep {
namespace {

void require(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

}  // namespace

RunSettings settings_of(const SolveOptions& options) {
  const Limits& limits = options.limits;
  require(limits.tolerance >= 0 && limits.relative_tolerance >= 0, "a tolerance is negative");
  require(limits.max_inner > 0 && limits.time_limit > 0,
          "max_inner and time_limit must be positive");
  require(options.starts >= 0 && options.budget > 0, "starts and budget must be positive");
  return {.variant = parse_variant(options.variant),
          .limits = limits,
          .seed = options.seed,
          .check = options.check,
          .stop_on = parse_stop_test(options.stop_on),
          .starts = options.starts,
          .budget = options.budget,
          .callback = options.callback};
}

Minimum minimize(Model model, const SolveOptions& options) {
  const RunSettings settings = settings_of(options);
  InstanceInfo info;
  info.name = "this problem";
  Outcome outcome = *run_task(*instance_of(std::move(model), std::move(info), {}), settings);
  return {std::move(outcome.summary),
          std::move(outcome.algorithm),
          {outcome.metrics.begin(), outcome.metrics.end()},
          outcome.total.starts};
}

Summary solve(const Problem& problem, const Options& options) {
  require(problem.f.value && problem.f.gradient, "the problem needs f's value and gradient");
  require(problem.g.value && problem.g.gradient, "the problem needs g's value and a subgradient");
  require(static_cast<bool>(problem.oracle), "the problem needs an oracle");
  require(!problem.start.empty(), "the problem needs a start");
  const auto borrowed = [](const Function& h) {
    return Function{std::cref(h.value), std::cref(h.gradient)};
  };
  return minimize(
             {.f = {borrowed(problem.f)},
              .g = {borrowed(problem.g)},
              .region = domain_of(problem.oracle, problem.start.size()),
              .start = problem.start},
             {.variant = options.variant, .limits = options.limits, .callback = options.callback})
      .summary;
}

}  // namespace dcsweep
