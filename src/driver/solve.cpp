#include <cmath>

#include "dcsweep/unchecked.hpp"
#include "regions/oracle_region.hpp"
#include "methods/dca/dca.hpp"
#include "terms/plain_objective.hpp"

namespace dcsweep {
namespace {

void require(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

Summary solve_plain(const Problem& problem, const Options& options, bool check) {
  require(problem.f.value && problem.f.gradient, "the problem needs f's value and gradient");
  require(problem.g.value && problem.g.gradient, "the problem needs g's value and a subgradient");
  require(static_cast<bool>(problem.oracle), "the problem needs an oracle");
  require(!problem.start.empty(), "the problem needs a start");
  const Limits& limits = options.limits;
  require(limits.tolerance >= 0 && limits.relative_tolerance >= 0, "a tolerance is negative");
  require(limits.max_inner > 0 && limits.time_limit > 0,
          "max_inner and time_limit must be positive");

  const Variant variant = resolve(parse_variant(options.variant), {});
  check_suits(variant, {}, "plain functions and an oracle");
  const std::size_t dimension = problem.start.size();
  const auto objective = make_plain_objective(problem.f, problem.g, dimension);
  const auto region = make_oracle_region(std::cref(problem.oracle), dimension);
  const Control uninterrupted;
  const RegionMaker spare = [&] { return region_behind(problem.oracle, dimension); };
  return *run_dca(*objective, *region, problem.start,
                  {variant, limits, uninterrupted, options.callback, spare, check});
}

}  // namespace

Summary solve(const Problem& problem, const Options& options) {
  return solve_plain(problem, options, true);
}

Summary solve_unchecked(const Problem& problem, const Options& options) {
  return solve_plain(problem, options, false);
}

}  // namespace dcsweep
