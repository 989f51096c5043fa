#include "families/user/repeatability.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>
#include <exception>

#include "base/definition.hpp"
#include "base/flags.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// After this, a family that has been checked once is not checked for further sizes or parameters.
constexpr double kMostSeconds = 0.5;

/// An instance that takes longer than this to build is not built again for a check.
constexpr double kSlowBuild = 5;

/// An instance's start, and phi at a point that depends on its start and its region.
struct Fingerprint {
  std::vector<double> start;
  std::vector<double> point;
  Evaluation phi;
};

/// Threads may sum in another order each time, so the last digits do not count.
bool are_alike(ConstSpan a, ConstSpan b) {
  if (a.size() != b.size()) return false;
  std::vector<double> difference(a.begin(), a.end());
  add_scaled(-1, b, difference);
  return largest_magnitude(difference) <= 1e-9 * largest_magnitude(a);
}

bool are_alike(const Evaluation& a, const Evaluation& b) {
  const double size = a.value_size + largest_magnitude(a.gradient_sizes);
  return are_alike(a.gradient, b.gradient) && !(std::abs(a.value - b.value) > 1e-9 * size);
}

bool are_alike(const Fingerprint& a, const Fingerprint& b) {
  return are_alike(a.start, b.start) && are_alike(a.point, b.point) && are_alike(a.phi, b.phi);
}

/// Nothing if the functions fail or are noisy, which the run then finds and reports.
std::optional<Fingerprint> fingerprint_of(const Instance& instance, std::uint64_t seed) try {
  Fingerprint print{instance.start("x0", seed), {}, Evaluation()};
  // A function may remember its last point, so the two points must differ.
  std::vector<double> other = print.start;
  for (std::uint64_t k = 2; k <= 30 && other == print.start; ++k) {
    other = instance.start("random", k);
  }
  print.point = print.start;
  scale(0.5, print.point);
  add_scaled(0.3, instance.start("random", 1), print.point);
  add_scaled(0.2, other, print.point);
  print.phi = instance.evaluate(print.point);
  instance.evaluate(print.start);
  if (!are_alike(print.phi, instance.evaluate(print.point))) return std::nullopt;
  return print;
} catch (const std::exception&) {
  return std::nullopt;
}

/// Nothing if that instance cannot be built; it is no concern of this task.
std::optional<Fingerprint> fingerprint_of_seed_one(InstanceSpec spec,
                                                   const RepeatabilityCheck::Builder& builder) try {
  spec.seed = 1;
  return fingerprint_of(*builder(spec), spec.seed);
} catch (const std::exception&) {
  return std::nullopt;
}

/// Otherwise the seed chooses a vertex, which may be the same for two seeds by chance.
bool has_fixed_start(const Instance& instance) {
  const std::vector<double> first = instance.start("x0", 1);
  for (std::uint64_t seed = 2; seed <= 30; ++seed) {
    if (instance.start("x0", seed) != first) return false;
  }
  return true;
}

}  // namespace

std::unique_ptr<Instance> RepeatabilityCheck::build(const InstanceSpec& spec,
                                                    const Builder& builder) {
  std::unique_lock lock(mutex_);
  const std::string key =
      fmt::format("{} {} {}", spec.size, spec.file.string(), bracketed(spec.parameters));
  Findings found = findings_[key];
  const bool has_time = seconds_ < kMostSeconds;
  lock.unlock();

  // One instance lives at a time, so that the checks take no more memory than the task.
  const auto began = std::chrono::steady_clock::now();
  const auto elapsed = [&] {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  };
  std::unique_ptr<Instance> instance = builder(spec);
  const double build_seconds = elapsed();
  const bool checks = has_time && build_seconds < kSlowBuild;
  const bool checks_repeat = checks && !found.is_irreproducible;
  const bool checks_seed = checks && !found.ignores_seed && spec.seed != 1 && spec.file.empty();
  if (checks_repeat || checks_seed) {
    std::optional<Fingerprint> earlier;
    if (checks_repeat) earlier = fingerprint_of(*instance, spec.seed);
    instance.reset();
    std::optional<Fingerprint> of_seed_one;
    if (checks_seed) of_seed_one = fingerprint_of_seed_one(spec, builder);
    instance = builder(spec);
    const std::optional<Fingerprint> own = fingerprint_of(*instance, spec.seed);
    if (checks_repeat) found.is_irreproducible = own && earlier && !are_alike(*own, *earlier);
    if (checks_seed)
      found.ignores_seed =
          own && of_seed_one && are_alike(*own, *of_seed_one) && has_fixed_start(*instance);
  }

  lock.lock();
  findings_[key] = found;
  if (checks_repeat || checks_seed) seconds_ += elapsed() - build_seconds;
  was_ever_irreproducible_ = was_ever_irreproducible_ || found.is_irreproducible == true;
  if (found.is_irreproducible.value_or(was_ever_irreproducible_)) {
    instance->remarks().push_back(
        {fmt::format("the family {} gives a different instance each time for the same seed, so "
                     "variants are compared on different data, and no row can be verified or "
                     "resumed; draw all of its random numbers from its seed",
                     spec.family),
         flag::kIrreproducible});
  } else if (found.ignores_seed == true && spec.seed != 1) {
    instance->remarks().push_back(
        {fmt::format("the family {} ignores its seed: it gives the same instance and start as for "
                     "seed 1, so this row is a copy and no further sample",
                     spec.family),
         flag::kSeedIgnored});
  }
  return instance;
}

}  // namespace dcsweep
