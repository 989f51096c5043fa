// What the store keeps about one task.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "base/hash.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {

using TaskId = Hash;

/// One row of /runs. store/columns.hpp names the columns.
struct Run {
  static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

  TaskId task_id;
  std::string set;
  std::string family;
  std::string instance;
  std::int64_t n = 0;
  std::uint64_t seed = 1;
  /// The name that the job gave the variant.
  std::string variant;

  Status status = Status::failed;
  std::string message;
  std::int64_t iterations = 0;
  std::int64_t lmo_calls = 0;
  double seconds = 0;
  double cpu_seconds = 0;
  double objective = kNone;
  double dc_gap = kNone;
  double stationarity = kNone;
  double qap_cost = kNone;
  double polished_cost = kNone;
  double best_known = kNone;

  /// The variant that was asked for, with its parameters, and the one that really ran.
  std::string signature;
  std::string algorithm;
  std::string start;
  Limits limits;
  /// InstanceInfo::content: with the seed, it tells apart instances that share a name.
  std::string content;
  /// The instance's file, relative to the store's folder; empty if it was generated.
  std::string file;
  /// The region that the job chose, as "name key=value ..."; empty for the family's own.
  std::string region;
  /// An index into Store::origins().
  std::int64_t origin = 0;
};

/// The parts of a result whose size varies. Permutations are zero-based, and empty but for QAPs.
struct Answer {
  std::vector<Iteration> trace;
  std::vector<double> point;
  std::vector<int> permutation;
  std::vector<int> polished_permutation;
};

struct Result {
  Run run;
  Answer answer;
};

/// One kind of worker in one call of `dcsweep run`.
struct Origin {
  std::string started;  ///< ISO 8601, UTC.
  std::string build;
  std::string host;
  std::string cpu_model;
  std::int64_t threads = 1;
  std::int64_t workers = 1;  ///< In the whole sweep.
  std::string slurm_job;     ///< Empty outside Slurm.
  std::int64_t job = 0;      ///< An index into Store::jobs().

  auto operator<=>(const Origin&) const = default;
};

struct JobText {
  std::string path;
  std::string text;

  auto operator<=>(const JobText&) const = default;
};

/// A task that a job asked for, whether or not it has a row yet.
struct PlannedTask {
  TaskId task_id;
  double expected_seconds = 0;
};

/// Sorted by id.
using Plan = std::vector<PlannedTask>;

}  // namespace dcsweep
