// A job file, checked and expanded into tasks.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash.hpp"
#include "families/catalog.hpp"
#include "job/grid.hpp"
#include "job/plugins.hpp"
#include "job/slurm_settings.hpp"

namespace dcsweep {

/// A hash of the instance's content, seeds, start, variant and limits, and of nothing else.
using TaskId = Hash;

constexpr std::int64_t kMaxTasks = 20'000'000;
constexpr std::size_t kMaxVariants = 10'000;

/// A count stays a count, so that a huge one is refused before anything is allocated.
struct Seeds {
  std::uint64_t count = 1;
  /// Empty for 1 to `count`.
  std::vector<std::uint64_t> listed;

  std::uint64_t operator[](std::uint64_t index) const {
    return listed.empty() ? index + 1 : listed[index];
  }
};

/// An [[instances]] table: the ways in which each of its instances is run, variants aside.
struct JobSet {
  std::string name;
  /// Over limit_keys() and "start".
  Grid grid;
  /// Without these, an instance's seed decides its start too.
  std::optional<Seeds> start_seeds;
  bool check = true;
  /// Into Job::variants, in the order of the job.
  std::vector<std::uint32_t> variants;

  /// Task::setup numbers the pairs of a point of the grid and a start seed.
  [[nodiscard]] std::uint64_t setups_per_point() const {
    return start_seeds ? start_seeds->count : 1;
  }
};

/// One size, file or pair of a set, with one choice of parameters and region.
struct JobInstance {
  std::uint32_t set = 0;  ///< Into Job::sets.
  /// Paths are absolute. The seed is a task's to set: see instance_spec().
  InstanceSpec spec;
  /// Within a set, files that differ have different names.
  InstanceInfo info;
  /// The swept values among its parameters and region, as settings_text() writes them.
  std::string grid_point;
};

struct JobVariant {
  /// For the store's `variant` column: the job's own name for it, or else its signature.
  std::string name;
  Variant variant;
  /// Its parameters that came from a list.
  Settings swept = {};
};

/// Plain bytes, so that it can be sent to a worker as it is, and few, as there may be millions.
struct Task {
  TaskId id;
  std::uint64_t seed = 0;
  std::uint64_t instance : 25 = 0;  ///< Into Job::instances.
  std::uint64_t variant : 14 = 0;   ///< Into Job::variants.
  std::uint64_t setup : 25 = 0;     ///< See JobSet.
};
static_assert(kMaxTasks < 1 << 25 && kMaxVariants < 1 << 14 && sizeof(Task) == 32);

struct Job {
  /// The job file, the folder that its paths are relative to, and the store; all absolute.
  std::filesystem::path file, directory, store;
  /// The job file as UTF-8.
  std::string text;
  /// The environment variables that its paths use.
  std::map<std::string, std::string> variables;
  std::vector<Plugin> plugins;
  /// As PluginHost::digests gave them once the plug-ins were loaded.
  Digests digests;
  SlurmSettings slurm;
  std::vector<JobSet> sets;
  /// The parameters of families and of regions that any set sweeps.
  std::set<std::string> swept_parameters, swept_region_parameters;
  std::vector<JobInstance> instances;
  std::vector<JobVariant> variants;
  /// Ordered by instance, then seed, setup and variant. No two have one id.
  std::vector<Task> tasks;
  /// For the caller to print, once.
  std::vector<std::string> warnings;

  [[nodiscard]] const JobSet& set_of(const Task& task) const {
    return sets[instances[task.instance].set];
  }
  /// Its point in its set's grid.
  [[nodiscard]] std::uint64_t point_of(const Task& task) const {
    return task.setup / set_of(task).setups_per_point();
  }
};

/// Both are relative to the working directory, and empty for the job's own.
struct JobOverrides {
  std::filesystem::path store;
  std::filesystem::path directory;
};

/// Checks the job, every file that it names, and that the store's folder can be written. Changes
/// nothing on disk. Throws InputError with the file, the line and a suggestion.
Job load_job(const std::filesystem::path& file, const JobOverrides& overrides = {});

/// The store that load_job() would give, without reading instances or plug-ins. Throws InputError.
std::filesystem::path store_of(const std::filesystem::path& file,
                               const std::filesystem::path& directory);

/// False for one file at two points of a grid, and for two copies of a file.
bool are_different_files(const JobInstance& a, const JobInstance& b);

/// The one of info.starts that `word` is, in any letter case. Throws InputError.
std::string choose_start(const InstanceInfo& info, std::string_view word);

/// A start seed is there to vary the start, which a given point would not, so it chooses "random".
const std::string& default_start(const InstanceInfo& info, bool has_start_seed);

TaskId task_id(const InstanceInfo& info, const RunSettings& settings);

/// A task's id in steps, as tasks that differ only in their seeds share the costly first.
Hash hash_without_seeds(const InstanceInfo& info, const RunSettings& settings);
/// The id of a single run, which is a search's first.
TaskId with_seeds(const Hash& rest, std::uint64_t seed, std::uint64_t start_seed);
TaskId search_id(const TaskId& first_run, const RunSettings& settings);

std::uint64_t start_seed(const Job& job, const Task& task);

/// All that the task's set sweeps, as in "k=2 tolerance=0.001".
std::string grid_point(const Job& job, const Task& task);

InstanceSpec instance_spec(const Job& job, const Task& task);

/// With one thread.
RunSettings run_settings(const Job& job, const Task& task);

/// Whether one built instance serves both tasks.
bool share_instance(const Job& job, const Task& a, const Task& b);

/// What a worker needs beside a Task: `store`, `sets`, `instances`, `variants` and what is swept.
/// Unpacking loads the plug-ins, and reads no file.
std::string pack_job(const Job& job);
Job unpack_job(std::string_view bytes);

}  // namespace dcsweep
