// A job file, checked and expanded into tasks.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "base/hash.hpp"
#include "families/catalog.hpp"
#include "job/slurm_settings.hpp"

namespace dcsweep {

/// A hash of the instance's content, seed, start, variant and limits, and of nothing else.
using TaskId = Hash;

constexpr std::int64_t kMaxTasks = 20'000'000;
/// For max_outer and max_inner.
constexpr std::int64_t kMaxIterations = 1'000'000'000'000'000;

/// One file or size of an [[instances]] table.
struct JobInstance {
  std::string set;
  /// The path is absolute. The seed is a task's to set: see instance_spec().
  InstanceSpec spec;
  /// Within a set, files that differ have different names.
  InstanceInfo info;
  std::string start;
  Limits limits;
  bool check = true;
};

struct JobVariant {
  /// For the store's `variant` column: the job's own name for it, or else its signature.
  std::string name;
  Variant variant;
};

/// Plain bytes, so that it can be sent to a worker as it is.
struct Task {
  TaskId id;
  std::uint64_t seed = 0;
  std::uint32_t instance = 0;  ///< Into Job::instances.
  std::uint32_t variant = 0;   ///< Into Job::variants.
};

struct Job {
  /// The job file, the folder that its paths are relative to, and the store; all absolute.
  std::filesystem::path file, directory, store;
  /// The job file as UTF-8.
  std::string text;
  /// The environment variables that its paths use.
  std::map<std::string, std::string> variables;
  SlurmSettings slurm;
  std::vector<JobInstance> instances;
  std::vector<JobVariant> variants;
  /// Ordered by instance, then seed, then variant. No two have one id.
  std::vector<Task> tasks;
  /// For the caller to print, once.
  std::vector<std::string> warnings;
};

/// Both are relative to the working directory, and empty for the job's own.
struct JobOverrides {
  std::filesystem::path store;
  std::filesystem::path directory;
};

/// Checks the job, every file that it names, and that the store's folder can be written. Changes
/// nothing on disk. Throws InputError with the file, the line and a suggestion.
Job load_job(const std::filesystem::path& file, const JobOverrides& overrides = {});

/// The one of info.starts that `word` is, in any letter case. Throws InputError.
std::string choose_start(const InstanceInfo& info, std::string_view word);

TaskId task_id(const InstanceInfo& info, const RunSettings& settings);

/// A task's id in two steps, as tasks that differ only in their seed share the costly first.
Hash hash_without_seed(const InstanceInfo& info, const RunSettings& settings);
TaskId with_seed(const Hash& rest, std::uint64_t seed);

InstanceSpec instance_spec(const Job& job, const Task& task);

/// With one thread.
RunSettings run_settings(const Job& job, const Task& task);

/// Whether one built instance serves both tasks.
bool share_instance(const Job& job, const Task& a, const Task& b);

/// What a worker needs beside a Task: `store`, `instances` and `variants`. Unpacking reads no file.
std::string pack_job(const Job& job);
Job unpack_job(std::string_view bytes);

}  // namespace dcsweep
