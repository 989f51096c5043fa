// From a task and the solver's outcome to a row of the store.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "store/run.hpp"

namespace dcsweep {

/// The columns that say what was run, but for ids, labels and files.
Run describe_run(const InstanceSpec& spec, const InstanceInfo& info, const RunSettings& settings);

/// Whether `qap_cost`, `polished_cost` and the lists of permutations are for this row.
inline bool has_qap_columns(const Run& run) { return run.family == "qap"; }

/// Fills the columns that say how it went, and the answer.
void set_outcome(Result& result, Outcome outcome);

Outcome failed_outcome(std::string message);

/// Details::texts for the definitions in a Details::versions.
std::string texts_of(const std::string& used, const Digests& digests);

/// Run::file, second_file and region_file for each of the job's instances in turn. Files in the
/// job's folder are named relative to the store, so that the folder can move.
std::vector<std::string> stored_file_names(const Job& job);

/// All that a row says of its task before it has run. Quick when tasks come in the job's order.
class TaskDescriber {
 public:
  TaskDescriber(const Job& job, std::vector<std::string> files);

  /// Valid until the next call.
  const Run& operator()(const Task& task);

 private:
  /// What is the same for a variant on every instance.
  struct OfVariant {
    std::string signature;
    Details details;
  };

  void describe_point(const Task& task);
  void describe_variant(const Task& task);

  const Job& job_;
  std::vector<std::string> files_;
  std::vector<OfVariant> variants_;
  /// The instance and the point of its set's grid that `run_` describes.
  std::optional<std::pair<std::uint64_t, std::uint64_t>> point_;
  StopTest stop_on_ = StopTest::own;
  std::string instance_texts_;
  Run run_;
};

/// As in "a.npz or b.mps", for a message that one of them has changed; nothing if it has no files.
std::optional<std::string> files_of(const InstanceSpec& spec);

/// As in "nug12, seed 1, DCA-FW" or "hard-20 k=2, seed 1, start seed 3, auto".
std::string task_name(const Run& run);

}  // namespace dcsweep
