#include "sweep/verifier.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "driver/recheck.hpp"
#include "sweep/result.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

// Relative errors that rounding can explain.
constexpr double kFeasibility = 1e-8;
constexpr double kObjective = 1e-9;
constexpr double kCost = 1e-12;

/// A NaN is near nothing.
bool is_near(double a, double b, double tolerance) { return std::abs(a - b) <= tolerance; }

double tolerance_of(const Run& run) {
  return std::max(run.limits.tolerance, run.limits.relative_tolerance * std::abs(run.objective));
}

/// What a row says twice must agree.
void check_row(const Run& run, const std::vector<Iteration>& trace,
               std::vector<std::string>& faults) {
  if (run.status == Status::converged && !(run.dc_gap <= 1.001 * tolerance_of(run))) {
    faults.push_back(
        fmt::format("it is marked converged, but its DC gap of {:.3g} is not below {:.3g}",
                    run.dc_gap, tolerance_of(run)));
  }
  if (run.iterations != std::ssize(trace)) {
    faults.push_back(
        fmt::format("iterations is {}, but its trace has {}", run.iterations, trace.size()));
  }
  if (trace.empty()) return;
  const Iteration& last = trace.back();
  if (last.dc_gap != run.dc_gap || last.lmo_calls != run.lmo_calls) {
    faults.push_back(
        fmt::format("dc_gap and lmo_calls are {} and {}, but its trace ends with {} and {}",
                    run.dc_gap, run.lmo_calls, last.dc_gap, last.lmo_calls));
  }
}

void check_point(const Instance& instance, const Run& run, const std::vector<double>& point,
                 std::vector<std::string>& faults) {
  double size = 1;
  for (const double x : point) size = std::max(size, std::abs(x));
  const Recomputed found = recompute(instance, point);
  if (found.infeasibility > kFeasibility * size) {
    faults.push_back(fmt::format("the point is infeasible by {:.3g}", found.infeasibility));
  }
  if (!is_near(run.objective, found.objective, kObjective * found.scale)) {
    faults.push_back(
        fmt::format("objective is {}, but the point gives {}", run.objective, found.objective));
  }
  // A user's oracle may be iterative, and a start may have come in single precision.
  const double noise =
      (instance.region()->is_built_in() ? kObjective : 1e-4) * found.stationarity_scale;
  if (!is_near(run.stationarity, std::max(found.stationarity, 0.0), noise) ||
      found.stationarity < -1e-4 * found.stationarity_scale) {
    faults.push_back(fmt::format("stationarity is {}, but the point gives {}", run.stationarity,
                                 found.stationarity));
  }
  if (run.dc_gap < -std::max(tolerance_of(run), 1e-6 * found.scale)) {
    faults.push_back(fmt::format("its DC gap of {:.3g} is negative", run.dc_gap));
  }
  // Some stores hold the point one subproblem past the certified one, whose gap is a little larger.
  const double allowed = 10 * tolerance_of(run) + noise;
  if (run.status != Status::converged || !faults.empty() || run.stationarity <= allowed) return;
  const double gain = least_dc_gap(instance, parse_variant(run.algorithm), point);
  if (gain > allowed) {
    faults.push_back(
        fmt::format("it is marked converged, but the point's DC gap is at least {:.3g}", gain));
  }
}

void check_cost(const Instance& instance, const char* column, double stored,
                const std::vector<int>& permutation, std::vector<std::string>& faults) {
  if (permutation.empty() && std::isnan(stored)) return;
  const double cost = instance.discrete()->value({permutation, {}});
  if (is_near(stored, cost, kCost * std::abs(cost))) return;
  faults.push_back(fmt::format("{} is {}, but the permutation costs {}", column, stored, cost));
}

}  // namespace

Verifier::Verifier(fs::path store, std::vector<fs::path> folders)
    : store_(std::move(store)), folders_(std::move(folders)) {}

Verifier::Source Verifier::find_source(const Run& run) const {
  Source source;
  source.spec = instance_spec(run, store_);
  std::vector<fs::path> places{source.spec.file};
  if (!run.file.empty()) {
    for (const fs::path& folder : folders_) places.push_back(folder / places[0].filename());
  }
  for (const fs::path& place : places) {
    source.spec.file = place;
    try {
      const InstanceInfo info = inspect(source.spec);
      if (info.content == run.content)
        return {source.spec, info.seeded, info.answer == kPermutation, {}};
      source.obstacle = (place.empty() ? run.instance : place.string()) + " has changed since";
    } catch (const InputError& error) {
      if (source.obstacle.empty()) source.obstacle = error.what();
    }
  }
  return source;
}

const Instance& Verifier::instance_of(const Source& source, std::uint64_t seed) {
  if (built_source_ != &source || (source.seeded && built_seed_ != seed)) {
    built_source_ = nullptr;
    built_.reset();
    InstanceSpec spec = source.spec;
    spec.seed = built_seed_ = seed;
    built_ = build(spec);
    built_source_ = &source;
  }
  return *built_;
}

Verifier::Verdict Verifier::check(const Run& run, const Answer& answer) {
  auto known = sources_.find(run.content);
  if (known == sources_.end()) known = sources_.emplace(run.content, find_source(run)).first;
  const Source& source = known->second;
  Verdict verdict{source.obstacle, {}};
  if (!verdict.obstacle.empty()) return verdict;

  const Instance& instance = instance_of(source, run.seed);
  try {
    check_row(run, answer.trace, verdict.faults);
    check_point(instance, run, answer.point, verdict.faults);
    if (source.is_qap) {
      check_cost(instance, "qap_cost", run.qap_cost, answer.permutation, verdict.faults);
      check_cost(instance, "polished_cost", run.polished_cost, answer.polished_permutation,
                 verdict.faults);
    }
  } catch (const InputError& error) {
    verdict.faults.emplace_back(error.what());
  }
  return verdict;
}

}  // namespace dcsweep
