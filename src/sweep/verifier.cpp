#include "sweep/verifier.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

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

void check_point(const Instance& instance, const Run& run, const std::vector<double>& point,
                 std::vector<std::string>& faults) {
  double size = 1;
  for (const double x : point) size = std::max(size, std::abs(x));
  const Recomputed found = recompute(instance, point);
  if (found.infeasibility > kFeasibility * size) {
    faults.push_back(fmt::format("the point is infeasible by {:.3g}", found.infeasibility));
  }
  if (!is_near(run.objective, found.objective, kObjective * std::max(1.0, found.scale))) {
    faults.push_back(
        fmt::format("objective is {}, but the point gives {}", run.objective, found.objective));
  }
}

void check_cost(const Instance& instance, const char* column, double stored,
                const std::vector<int>& permutation, std::vector<std::string>& faults) {
  if (permutation.empty() && std::isnan(stored)) return;
  const double cost = permutation_cost(instance, permutation);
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
      if (info.content == run.content) return {source.spec, info.seeded, info.is_qap, {}};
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
