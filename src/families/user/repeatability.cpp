#include "families/user/repeatability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <exception>
#include <utility>

#include "base/definition.hpp"
#include "base/flags.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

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

/// Otherwise the seed chooses a vertex, which may be the same for two seeds by chance.
bool has_fixed_start(const Instance& instance) {
  const std::vector<double> first = instance.start("x0", 1);
  for (std::uint64_t seed = 2; seed <= 30; ++seed) {
    if (instance.start("x0", seed) != first) return false;
  }
  return true;
}

/// Builds a task's instance for any seeds. One instance lives at a time, so that the checks take no
/// more memory than the task, and the last one is used for the task if it has the task's seed.
class Sampler {
 public:
  Sampler(const InstanceSpec& spec, const RepeatabilityCheck::Builder& builder)
      : spec_(spec), builder_(builder) {}

  /// Whether a new instance for `seed` is like the first that was built for `reference`. Nothing if
  /// either cannot be built or evaluated.
  std::optional<bool> is_like(std::uint64_t seed, std::uint64_t reference) {
    if (!references_.contains(reference)) references_[reference] = sample(reference);
    const std::optional<Fingerprint>& known = references_[reference];
    const std::optional<Fingerprint> other = known ? sample(seed) : std::nullopt;
    return other ? std::optional(are_alike(*known, *other)) : std::nullopt;
  }

  bool copies_seed_one(std::uint64_t seed) {
    // Where the seed chooses the start, another build could tell nothing.
    if (last_seed_ == 1 && last_ && references_.at(1) && !has_fixed_start(*last_)) return false;
    return is_like(seed, 1).value_or(false) && has_fixed_start(*last_);
  }

  std::unique_ptr<Instance> take_tasks_instance() {
    if (last_seed_ != spec_.seed) last_.reset();
    return last_ ? std::move(last_) : builder_(spec_);
  }

 private:
  std::optional<Fingerprint> sample(std::uint64_t seed) try {
    InstanceSpec spec = spec_;
    spec.seed = last_seed_ = seed;
    last_.reset();
    last_ = builder_(spec);
    return fingerprint_of(*last_, seed);
  } catch (const std::exception&) {
    // Another seed's failure is no concern of this task, which will meet its own again.
    return std::nullopt;
  }

  const InstanceSpec& spec_;
  const RepeatabilityCheck::Builder& builder_;
  std::map<std::uint64_t, std::optional<Fingerprint>> references_;
  std::unique_ptr<Instance> last_;
  std::uint64_t last_seed_ = 0;
};

}  // namespace

std::unique_ptr<Instance> RepeatabilityCheck::build(const InstanceSpec& spec,
                                                    const Builder& builder) {
  if (!spec.check) return builder(spec);
  // Seed 0 is checked apart, since code often takes it for no seed at all.
  const std::uint64_t reference = std::min<std::uint64_t>(spec.seed, 1);
  const std::string key =
      fmt::format("{} {} {} {} {}{}", reference, spec.size, spec.file.string(),
                  bracketed(spec.parameters), spec.region, bracketed(spec.region_parameters));
  std::unique_lock lock(mutex_);
  Findings found = findings_[key];
  lock.unlock();

  Sampler sampler(spec, builder);
  if (!found.is_repeatable.has_value()) {
    found.is_repeatable = sampler.is_like(reference, reference).value_or(true);
  }
  bool is_copy = false;
  if (*found.is_repeatable && spec.seed != 1 && spec.file.empty()) {
    if (!found.second_is_copy.has_value()) found.second_is_copy = sampler.copies_seed_one(2);
    is_copy = *found.second_is_copy && (spec.seed == 2 || sampler.copies_seed_one(spec.seed));
  }
  lock.lock();
  findings_[key] = found;
  lock.unlock();

  std::unique_ptr<Instance> instance = sampler.take_tasks_instance();
  if (!*found.is_repeatable) {
    instance->remarks().push_back(
        {fmt::format("the family {} gives a different instance each time for the same seed, so "
                     "variants are compared on different data, and no row can be verified or "
                     "resumed; draw all of its random numbers from its seed",
                     spec.family),
         flag::kIrreproducible});
  } else if (is_copy) {
    instance->remarks().push_back(
        {fmt::format("the family {} ignores its seed: it gives the same instance and start as for "
                     "seed 1, so this row is a copy and no further sample",
                     spec.family),
         flag::kSeedIgnored});
  }
  return instance;
}

}  // namespace dcsweep
