#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "job/job.hpp"
#include "job/limit_keys.hpp"

namespace dcsweep {
namespace {

Hash mixed_with(const Hash& rest, std::uint64_t seed) {
  const std::array words{rest.high, rest.low, seed};
  return hash_bytes({reinterpret_cast<const char*>(words.data()), sizeof words});
}

}  // namespace

const std::string& default_start(const InstanceInfo& info, bool has_start_seed) {
  const auto random = std::ranges::find(info.starts, "random");
  return has_start_seed && random != info.starts.end() ? *random : info.starts.at(0);
}

// Stores are resumed by id, so what these hash, and how, must never change. A new setting may be
// added only where it is not at its default.

Hash hash_without_seeds(const InstanceInfo& info, const RunSettings& settings) {
  const Limits& limits = settings.limits;
  const std::array numbers{limits.tolerance, limits.relative_tolerance,
                           static_cast<double>(limits.max_outer),
                           static_cast<double>(limits.max_inner), limits.time_limit};
  std::string text = fmt::format("{}\n{}\n{}\n{}", info.content, settings.start,
                                 identity(settings.variant), to_string(hash_numbers(numbers)));
  const StopTest test = stop_test_of(settings.variant, settings.stop_on);
  if (test != stop_test_of(settings.variant, StopTest::own)) {
    text += fmt::format("\nstop_on={}", to_string(test));
  }
  if (is_automatic(settings.variant) && info.traits.automatic_version > 0) {
    text += fmt::format("\nauto={}", info.traits.automatic_version);
  }
  return hash_bytes(text);
}

TaskId with_seeds(const Hash& rest, std::uint64_t seed, std::uint64_t start_seed) {
  const TaskId id = mixed_with(rest, seed);
  return start_seed == seed ? id : mixed_with(id, start_seed);
}

TaskId search_id(const TaskId& first_run, const RunSettings& settings) {
  return hash_bytes(fmt::format("{} {} {}", to_string(first_run),
                                settings.starts > 0 ? settings.starts : INT64_MAX,
                                settings.budget));
}

TaskId task_id(const InstanceInfo& info, const RunSettings& settings) {
  const TaskId id = with_seeds(hash_without_seeds(info, settings), settings.seed,
                               settings.start_seed.value_or(settings.seed));
  return is_search(settings) ? search_id(id, settings) : id;
}

std::uint64_t start_seed(const Job& job, const Task& task) {
  const std::optional<Seeds>& seeds = job.set_of(task).start_seeds;
  return seeds ? (*seeds)[task.setup % seeds->count] : task.seed;
}

std::string grid_point(const Job& job, const Task& task) {
  return join_labels(job.instances[task.instance].grid_point,
                     job.set_of(task).grid.label(job.point_of(task)));
}

InstanceSpec instance_spec(const Job& job, const Task& task) {
  InstanceSpec spec = job.instances[task.instance].spec;
  spec.seed = task.seed;
  return spec;
}

RunSettings run_settings(const Job& job, const Task& task) {
  const JobSet& set = job.set_of(task);
  RunSettings settings;
  settings.variant = job.variants[task.variant].variant;
  settings.start = default_start(job.instances[task.instance].info, set.start_seeds.has_value());
  settings.seed = task.seed;
  if (set.start_seeds) settings.start_seed = start_seed(job, task);
  settings.check = set.check;
  set.grid.visit_point(job.point_of(task), [&](const Axis& axis, const Value& value) {
    if (const LimitKey* limit = find_limit_key(axis.key)) {
      limit->apply(value, settings);
    } else {
      settings.start = value.text;
    }
  });
  return settings;
}

bool share_instance(const Job& job, const Task& a, const Task& b) {
  const InstanceInfo& info = job.instances[a.instance].info;
  return (a.instance == b.instance || info.content == job.instances[b.instance].info.content) &&
         (a.seed == b.seed || !info.seeded);
}

}  // namespace dcsweep
