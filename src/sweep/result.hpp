// From a task and the solver's outcome to a row of the store, and back to the instance.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "store/run.hpp"

namespace dcsweep {

/// The columns that say what was run. `file` and `origin` are the caller's to fill.
Run describe_task(const JobInstance& instance, const JobVariant& variant, TaskId id,
                  std::uint64_t seed);

/// Fills the columns that say how it went, and the answer.
void set_outcome(Result& result, Outcome outcome);

Outcome failed_outcome(std::string message);

/// Run::file for each of the job's instances. Files in the job's folder are named relative to the
/// store, so that the folder can move.
std::vector<std::string> stored_file_names(const Job& job);

/// describe_task() for the tasks of one job, quick when they come in runs of one instance.
class TaskDescriber {
 public:
  TaskDescriber(const Job& job, std::vector<std::string> files);

  /// Valid until the next call.
  const Run& operator()(const Task& task);

 private:
  const Job& job_;
  std::vector<std::string> files_;
  std::vector<std::string> signatures_;
  const JobInstance* instance_ = nullptr;
  Run run_;
};

/// As in "nug12, seed 1, DCA-FW".
std::string task_name(const Run& run);

/// What builds the instance of a row from this store.
InstanceSpec instance_spec(const Run& run, const std::filesystem::path& store);

}  // namespace dcsweep
