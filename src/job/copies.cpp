#include "job/copies.hpp"

#include <fmt/format.h>

#include <set>

#include "base/text.hpp"
#include "model/instance.hpp"

namespace dcsweep {
namespace {

bool start_ignores_seed(const InstanceSpec& spec, const std::string& start) try {
  if (start == "random") return false;
  if (start != "x0") return true;
  // A user's family that gives no start has a random one under this name.
  constexpr std::uint64_t kSeedsToTry = 16;
  const std::shared_ptr<const Instance> built = build(spec);
  const std::vector<double> first = built->start(start, 1);
  for (std::uint64_t seed = 2; seed <= kSeedsToTry; ++seed) {
    if (built->start(start, seed) != first) return false;
  }
  return true;
} catch (const std::exception&) {
  // Its tasks will fail, and say why.
  return false;
}

/// A start that the instance's single runs use and no seed changes; empty if there is none.
std::string fixed_start(const Job& job, std::size_t instance) {
  Task task;
  task.instance = instance;
  const JobSet& set = job.set_of(task);
  std::set<std::string> tried;
  for (std::uint64_t point = 0; point < static_cast<std::uint64_t>(set.grid.size()); ++point) {
    task.setup = point * set.setups_per_point();
    const RunSettings settings = run_settings(job, task);
    if (is_search(settings) || !tried.insert(settings.start).second) continue;
    if (start_ignores_seed(job.instances[instance].spec, settings.start)) return settings.start;
  }
  return {};
}

/// Empty if all the seeds matter.
std::string copies_warning(const InstanceSet& set, const Job& job, std::size_t instance) {
  const InstanceInfo& info = job.instances[instance].info;
  const std::optional<Seeds>& start_seeds = set.runs.start_seeds;
  const bool only_starts_vary = set.seeds.count > 1 && !info.seeded;
  if (only_starts_vary && start_seeds) {
    return set.table->find("seeds")->locate(fmt::format(
        "beside start_seeds, the seed changes nothing for a file such as {}, so its {} seeds give "
        "copies of each run; leave out `seeds`",
        info.name, set.seeds.count));
  }
  if (!only_starts_vary && set.runs.setups_per_point() == 1) return {};
  const std::string start = fixed_start(job, instance);
  if (start.empty()) return {};
  return set.table->find(start_seeds ? "start_seeds" : "seeds")
      ->locate(fmt::format(
          "the seed changes nothing for {} such as {} with the start {}, so its {} seeds give "
          R"(copies of one run, which a report counts once; use one seed, or start = "random")",
          info.seeded ? "an instance" : "a file", info.name, quote(start),
          start_seeds.value_or(set.seeds).count));
}

}  // namespace

void warn_of_copies(const InstanceSet& set, std::size_t first, Job& job) {
  // One point of each source stands for its others.
  const auto step = static_cast<std::size_t>(set.grid.size());
  for (std::size_t instance = first; instance < job.instances.size(); instance += step) {
    std::string warning = copies_warning(set, job, instance);
    if (warning.empty()) continue;
    job.warnings.push_back(std::move(warning));
    return;
  }
}

}  // namespace dcsweep
