#include <fmt/core.h>

#include <array>

#include "job/job.hpp"

namespace dcsweep {

// Stores are resumed by id, so what these hash, and how, must never change. A new setting may be
// added only where it is not at its default.

Hash hash_without_seed(const InstanceInfo& info, const RunSettings& settings) {
  const Limits& limits = settings.limits;
  const std::array numbers{limits.tolerance, limits.relative_tolerance,
                           static_cast<double>(limits.max_outer),
                           static_cast<double>(limits.max_inner), limits.time_limit};
  return hash_bytes(fmt::format("{}\n{}\n{}\n{}", info.content, settings.start,
                                identity(settings.variant), to_string(hash_numbers(numbers))));
}

TaskId with_seed(const Hash& rest, std::uint64_t seed) {
  const std::array words{rest.high, rest.low, seed};
  return hash_bytes({reinterpret_cast<const char*>(words.data()), sizeof words});
}

TaskId task_id(const InstanceInfo& info, const RunSettings& settings) {
  return with_seed(hash_without_seed(info, settings), settings.seed);
}

InstanceSpec instance_spec(const Job& job, const Task& task) {
  InstanceSpec spec = job.instances[task.instance].spec;
  spec.seed = task.seed;
  return spec;
}

RunSettings run_settings(const Job& job, const Task& task) {
  const JobInstance& instance = job.instances[task.instance];
  return {job.variants[task.variant].variant,
          instance.limits,
          instance.start,
          task.seed,
          1,
          instance.check};
}

bool share_instance(const Job& job, const Task& a, const Task& b) {
  const InstanceInfo& info = job.instances[a.instance].info;
  return (a.instance == b.instance || info.content == job.instances[b.instance].info.content) &&
         (a.seed == b.seed || !info.seeded);
}

}  // namespace dcsweep
