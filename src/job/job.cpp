#include "job/job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <tuple>

#include "base/text.hpp"
#include "job/best_known.hpp"
#include "job/entry.hpp"
#include "job/instance_set.hpp"
#include "job/paths.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxJobBytes = std::size_t{16} << 20;
/// Each is described in the memory of the master and of every worker.
constexpr std::int64_t kMaxInstances = 1'000'000;

fs::path named_store(const Entry& root, const fs::path& file, const fs::path& directory,
                     PathResolver& paths) {
  const Entry* entry = root.find("store");
  if (entry == nullptr) return directory / file.filename().replace_extension(".h5");
  return entry->here([&, &text = entry->label()] { return paths.path(text); });
}

fs::path choose_store(const Entry& root, const JobOverrides& overrides, PathResolver& paths,
                      const Job& job) {
  const bool is_own = overrides.store.empty();
  fs::path store =
      is_own ? named_store(root, job.file, job.directory, paths) : absolute_path(overrides.store);
  if (const Entry* entry = is_own ? root.find("store") : nullptr) {
    entry->here([&] { check_writable(store); });
  } else {
    check_writable(store);
  }
  return store;
}

std::size_t count_tasks(const std::vector<InstanceSet>& sets) {
  double total = 0;
  double instances = 0;
  for (const InstanceSet& set : sets) {
    const auto check = [&](double count, const char* what, std::int64_t most) {
      if (count <= static_cast<double>(most)) return;
      set.table->refuse(fmt::format(
          "this makes {:.0f} {}, above the limit of {}; split the job and merge its stores", count,
          what, most));
    };
    check(total += set.task_count(), "tasks", kMaxTasks);
    check(instances += set.instance_count(), "instances, seeds aside", kMaxInstances);
  }
  return static_cast<std::size_t>(total);
}

/// "nug12", then "nug12.dat", "old/nug12.dat" and so on, up to the whole path.
std::string longer_name(const fs::path& file, std::size_t parts) {
  const fs::path normal = file.lexically_normal();
  const std::vector<fs::path> all(normal.begin(), normal.end());
  fs::path name;
  for (const fs::path& part : std::span(all).last(std::min(parts, all.size()))) name /= part;
  return name;
}

/// Lengthens the names of a set's files that share a stem and differ in content.
void separate_namesakes(Job& job) {
  constexpr std::size_t kDeepest = 64;
  for (std::size_t parts = 1; parts <= kDeepest; ++parts) {
    std::map<std::pair<std::string, std::string>, std::vector<JobInstance*>> groups;
    for (JobInstance& one : job.instances) {
      if (!one.spec.file.empty()) groups[{job.sets[one.set].name, one.info.name}].push_back(&one);
    }
    bool renamed = false;
    for (const auto& [name, group] : groups) {
      const auto differs = [first = group.front()](const JobInstance* other) {
        return are_different_files(*first, *other);
      };
      if (std::ranges::none_of(group, differs)) continue;
      for (JobInstance* one : group) {
        const InstanceSpec& spec = one->spec;
        one->info.name = longer_name(spec.file, parts);
        if (!spec.second_file.empty()) one->info.name += "+" + longer_name(spec.second_file, parts);
      }
      renamed = true;
    }
    if (!renamed) return;
  }
}

/// The tasks of one instance share it, so those of one seed stand together.
void add_tasks(const InstanceSet& set, std::size_t instance, Job& job) {
  const std::uint64_t per_point = set.runs.setups_per_point();
  const std::uint64_t setups = static_cast<std::uint64_t>(set.runs.grid.size()) * per_point;
  const std::size_t variants = set.variants.size();
  const std::size_t first = job.tasks.size();
  job.tasks.resize(first + set.seeds.count * setups * variants);
  Task task;
  task.instance = instance;
  for (std::uint64_t begin = 0; begin < setups; begin += per_point) {
    for (std::size_t v = 0; v < variants; ++v) {
      task.variant = set.variants[v].index;
      task.setup = begin;
      const RunSettings settings = run_settings(job, task);
      // The variant may lack the stopping test.
      const Hash rest = set.variants[v].source->here(
          [&] { return hash_without_seeds(job.instances[instance].info, settings); });
      for (std::uint64_t k = 0; k < set.seeds.count * per_point; ++k) {
        const std::uint64_t seed_index = k / per_point;
        task.seed = set.seeds[seed_index];
        task.setup = begin + k % per_point;
        task.id = with_seeds(rest, task.seed, start_seed(job, task));
        if (is_search(settings)) task.id = search_id(task.id, settings);
        job.tasks[first + (seed_index * setups + task.setup) * variants + v] = task;
      }
    }
  }
}

void add_best_known(const Entry& root, const std::vector<InstanceSet>& sets, PathResolver& paths,
                    Job& job) {
  std::span<JobInstance> rest = job.instances;
  if (const Entry* tables = root.find("best_known"))
    apply_best_known(*tables, paths, rest, job.warnings);
  for (const InstanceSet& set : sets) {
    const auto count = static_cast<std::size_t>(set.instance_count());
    if (const Entry* tables = set.table->find("best_known")) {
      apply_best_known(*tables, paths, rest.first(count), job.warnings);
    }
    rest = rest.subspan(count);
  }
}

std::string describe(const Job& job, const Task& task) {
  const JobInstance& instance = job.instances[task.instance];
  return fmt::format("{} on {} (set {}, seed {})", job.variants[task.variant].name,
                     join_labels(instance.info.name, grid_point(job, task)),
                     quote(job.set_of(task).name), task.seed);
}

/// A store has one row for an id, so the first task with it stands for all.
void drop_repeated_tasks(Job& job) {
  std::vector<Task>& tasks = job.tasks;
  // Open addressing over indices: ids are uniform, and a node for each task would triple the
  // memory.
  constexpr std::uint32_t kFree = UINT32_MAX;
  std::vector<std::uint32_t> slots(2 * tasks.size(), kFree);
  std::uint32_t kept = 0;
  std::string example;
  for (const Task& task : tasks) {
    std::size_t slot = task.id.low % slots.size();
    while (slots[slot] != kFree && tasks[slots[slot]].id != task.id)
      slot = (slot + 1) % slots.size();
    if (slots[slot] == kFree) {
      slots[slot] = kept;
      tasks[kept++] = task;
    } else if (example.empty()) {
      example = describe(job, task) + " is the same as " + describe(job, tasks[slots[slot]]);
    }
  }
  if (example.empty()) return;
  job.warnings.push_back(fmt::format(
      "{} of {} tasks repeat earlier ones, and are run and stored once, under the first name: {}",
      tasks.size() - kept, tasks.size(), example));
  tasks.resize(kept);
}

void drop_repeated_warnings(std::vector<std::string>& warnings) {
  std::set<std::string> seen;
  std::erase_if(warnings, [&](const std::string& warning) { return !seen.insert(warning).second; });
}

}  // namespace

bool are_different_files(const JobInstance& a, const JobInstance& b) {
  return (a.spec.file != b.spec.file || a.spec.second_file != b.spec.second_file) &&
         a.info.content != b.info.content;
}

fs::path store_of(const fs::path& file, const fs::path& directory) {
  const Entry root = parse_toml(replace_invalid_utf8(read_text(file, kMaxJobBytes)), file.string());
  PathResolver paths(absolute_path(directory));
  return named_store(root, file, absolute_path(directory), paths);
}

Job load_job(const fs::path& file, const JobOverrides& overrides) {
  Job job;
  // A legacy code page does no harm in a comment; parse_toml() refuses it in a value.
  job.text = replace_invalid_utf8(read_text(file, kMaxJobBytes));
  job.file = absolute_path(file);
  job.directory =
      overrides.directory.empty() ? job.file.parent_path() : absolute_path(overrides.directory);
  const Entry root = parse_toml(job.text, file.string());
  root.allow_keys(
      {"store", "variants", "limits", "instances", "best_known", "slurm", "check", "plugins"});
  PathResolver paths(job.directory);
  job.store = choose_store(root, overrides, paths, job);
  if (const Entry* slurm = root.find("slurm"))
    job.slurm = read_slurm_settings(*slurm, job.warnings);
  if (const Entry* plugins = root.find("plugins")) job.plugins = load_plugins(*plugins, paths);
  job.digests = definition_digests();
  if (const Entry* variants = root.find("variants")) read_variants(*variants, job.variants);

  std::vector<InstanceSet> sets;
  const Entry& tables = root.require("instances", "an [[instances]] table with a family and sizes");
  for (const Entry& table : tables.items())
    sets.push_back(read_instance_set(table, root, paths, job));
  job.tasks.reserve(count_tasks(sets));
  for (const InstanceSet& set : sets) {
    const std::size_t first = job.instances.size();
    add_instances(set, job);
    for (std::size_t k = first; k < job.instances.size(); ++k) add_tasks(set, k, job);
  }
  separate_namesakes(job);
  add_best_known(root, sets, paths, job);
  drop_repeated_tasks(job);
  drop_repeated_warnings(job.warnings);
  job.variables = paths.variables();
  if (!job.plugins.empty()) job.variables["DCSWEEP_PYTHON"] = plugin_host().interpreter;
  return job;
}

}  // namespace dcsweep
