// What the store keeps about one task.
#pragma once

#include <concepts>
#include <cstdint>
#include <limits>
#include <string>
#include <type_traits>
#include <vector>

#include "base/hash.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {

using TaskId = Hash;

/// A swept value or a metric: a column that only some rows have. store/named_columns.hpp says
/// what its column is called. A NaN without text is the same as no value at all.
struct NamedValue {
  enum class Role : std::uint8_t {
    parameter,  ///< Of the family; swept.
    region,     ///< A parameter of the region; swept.
    variant,    ///< A parameter of the variant; swept. Run::variant tells these rows apart too.
    metric,     ///< Measured at the end of the run.
    counter,    ///< How often the run used some part of the problem.
    claim,      ///< What a solver says of its own run, which nothing has checked.
  };
  static constexpr Role kLastRole = Role::claim;

  /// Whether the job decides it, and not the run.
  [[nodiscard]] bool is_setting() const { return role < Role::metric; }

  Role role = Role::metric;
  std::string name;
  double number = std::numeric_limits<double>::quiet_NaN();
  /// If not empty, this is the value.
  std::string text{};

  bool operator==(const NamedValue&) const = default;
};

/// One row of /details: what made a run, as data. The lists are as settings_text() writes them.
/// They are not in /runs, where any new name might take that of a user's parameter or metric.
struct Details {
  /// Every parameter of the family and the region: "family.noise=0.1 region=box region.lower=0".
  std::string instance_settings;
  /// The variant's parameters that are not at their defaults, and then the defaults of all.
  std::string variant_settings;
  std::string variant_defaults;
  /// See base/versions.hpp.
  std::string versions;
  /// Under the same keys, a hash of the code of each definition that is written in Python.
  std::string texts;
  /// The test that the variant stops on unless a job chooses another.
  std::string own_stop_on = "dc_gap";
  /// 1 if the seed decides the instance's data, else 0.
  std::int64_t seeded = 1;
  /// No `value` can be better than this; NaN if no such bound is known.
  double bound = std::numeric_limits<double>::quiet_NaN();
  /// See base/flags.hpp.
  std::string flags;
};

/// One row of /runs.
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

  /// The final answer in the problem's own terms and sense, such as a QAP's polished cost or a
  /// clique's size; else the objective. NaN if the task failed. `best_known` is in these terms.
  double value = kNone;
  /// The same before polishing.
  double rounded_value = kNone;
  /// "min" or "max": which way `value` is better. `objective` is always minimised.
  std::string sense = "min";
  /// Decides a random start. It is `seed` unless the job has `start_seeds`.
  std::uint64_t start_seed = 1;
  /// The test that was held against `tolerance`: "dc_gap" or "stationarity".
  std::string stop_on = "dc_gap";
  /// The limits of a search that keeps its best start. `starts` is 0 if only `budget` ends it.
  std::int64_t starts = 1;
  double budget = std::numeric_limits<double>::infinity();
  /// A search's iterations, LMO calls and times are those of all its starts together. Its trace,
  /// point, status and gaps are those of the best one.
  std::int64_t starts_made = 1;
  /// The family's parameters that the job set, swept or not, as "key=value ...".
  std::string parameters;
  /// Like `file`, for the second of a pair.
  std::string second_file;
  /// All that the row's set sweeps but for variants, as "k=2 tolerance=0.001"; empty without a
  /// grid. Like `set` it is a label that follows the job, and no part of the task's identity.
  std::string grid_point;
  /// Like `file`, for the region's parameter of that name, which `region` leaves out.
  std::string region_file;

  /// Ordered by role, then name. Swept limits, starts and regions' names are not among these, as
  /// they have columns above. Store::for_each_run() knows this field as "named".
  std::vector<NamedValue> named;
  /// Store::for_each_run() knows these as "details".
  Details details;

  [[nodiscard]] bool maximises() const { return sense == "max"; }
  /// How far `found` falls short of `best_known`, in percent; not finite if that is 0 or unknown.
  [[nodiscard]] double percent_gap(double found) const;
};

template <class Row, class Table>
concept RowOf = std::same_as<std::remove_const_t<Row>, Table>;

// The one list of the columns, from which the HDF5 file, the journal and JSON are made. Each calls
// visit(name, field), with a TaskId, Status, std::string, std::int64_t, std::uint64_t or double.
// Stores and journals in the wild depend on these names and on their order.

void for_each_format_1_column(RowOf<Run> auto& run, auto&& visit) {
  visit("task_id", run.task_id);
  visit("set", run.set);
  visit("family", run.family);
  visit("instance", run.instance);
  visit("n", run.n);
  visit("seed", run.seed);
  visit("variant", run.variant);
  visit("status", run.status);
  visit("message", run.message);
  visit("iterations", run.iterations);
  visit("lmo_calls", run.lmo_calls);
  visit("seconds", run.seconds);
  visit("cpu_seconds", run.cpu_seconds);
  visit("objective", run.objective);
  visit("dc_gap", run.dc_gap);
  visit("stationarity", run.stationarity);
  visit("qap_cost", run.qap_cost);
  visit("polished_cost", run.polished_cost);
  visit("best_known", run.best_known);
  visit("signature", run.signature);
  visit("algorithm", run.algorithm);
  visit("start", run.start);
  visit("tolerance", run.limits.tolerance);
  visit("relative_tolerance", run.limits.relative_tolerance);
  visit("max_outer", run.limits.max_outer);
  visit("max_inner", run.limits.max_inner);
  visit("time_limit", run.limits.time_limit);
  visit("content", run.content);
  visit("file", run.file);
  visit("region", run.region);
  visit("origin", run.origin);
}

void for_each_later_column(RowOf<Run> auto& run, auto&& visit) {
  visit("value", run.value);
  visit("rounded_value", run.rounded_value);
  visit("sense", run.sense);
  visit("start_seed", run.start_seed);
  visit("stop_on", run.stop_on);
  visit("starts", run.starts);
  visit("budget", run.budget);
  visit("starts_made", run.starts_made);
  visit("parameters", run.parameters);
  visit("second_file", run.second_file);
  visit("grid_point", run.grid_point);
  visit("region_file", run.region_file);
}

void for_each_column(RowOf<Run> auto& run, auto&& visit) {
  for_each_format_1_column(run, visit);
  for_each_later_column(run, visit);
}

/// A new column goes at the end of these, with a new kFormatVersion.
void for_each_column(RowOf<Details> auto& details, auto&& visit) {
  visit("instance_settings", details.instance_settings);
  visit("variant_settings", details.variant_settings);
  visit("variant_defaults", details.variant_defaults);
  visit("versions", details.versions);
  visit("texts", details.texts);
  visit("own_stop_on", details.own_stop_on);
  visit("seeded", details.seeded);
  visit("bound", details.bound);
  visit("flags", details.flags);
}

/// Sets the later columns that follow from those of format 1.
void complete_format_1(Run& run);

/// Adds the swept values of `from` that `to` lacks, and says whether there were any. They are
/// true of a task whichever job listed it.
bool add_swept_values(const std::vector<NamedValue>& from, std::vector<NamedValue>& to);

/// A start that beat all before it. Starts count from 1, and seconds from the first one's begin.
struct BestSoFar {
  std::int64_t start = 0;
  double seconds = 0;
  double value = 0;
};

/// Names a stretch of Answer::array_values, which holds a matrix row by row.
struct ArrayShape {
  std::string name;
  std::int64_t rows = 0;
  std::int64_t columns = 1;
};

/// The parts of a result whose size varies. Indices count from zero.
struct Answer {
  std::vector<Iteration> trace;
  std::vector<double> point;
  /// A QAP's discrete answer, rounded and then polished.
  std::vector<int> permutation;
  std::vector<int> polished_permutation;
  /// The same for any other family that has one: a clique's vertices, or one side of a cut.
  std::vector<int> rounded_solution{};
  std::vector<int> solution{};
  /// Empty unless the task was a search over several starts.
  std::vector<BestSoFar> improvements{};
  /// For a family whose rounded and polished answers are points themselves.
  std::vector<double> rounded_point{};
  std::vector<double> polished_point{};
  /// Any further arrays by name, end to end: a metric along the trace, or the factors of a point.
  std::vector<ArrayShape> arrays{};
  std::vector<double> array_values{};

  /// The discrete answer of any family.
  [[nodiscard]] const std::vector<int>& rounded() const {
    return permutation.empty() ? rounded_solution : permutation;
  }
  [[nodiscard]] const std::vector<int>& polished() const {
    return polished_permutation.empty() ? solution : polished_permutation;
  }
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
  /// When the call began, in seconds since 1970. It is later than that of any earlier call on the
  /// store, whatever the clocks said. It is 0 for calls of format 1 and 2.
  double timestamp = 0;

  auto operator<=>(const Origin&) const = default;
};

/// A file of code that a job names, such as a plug-in.
struct SourceText {
  std::string path;
  std::string text;

  auto operator<=>(const SourceText&) const = default;
};

/// One [[instances]] table of a job.
struct ListedSet {
  std::string set;
  /// A line for each signature, in the job's order.
  std::string variants;

  auto operator<=>(const ListedSet&) const = default;
};

struct JobText {
  std::string path;
  std::string text;
  std::vector<SourceText> sources{};
  std::vector<ListedSet> sets{};
  /// As in Details, for all that its tasks use.
  std::string versions{};
  std::string texts{};
  /// Under the same keys, with commas between: earlier texts that were declared to give the same
  /// results as those in `texts`.
  std::string accepted{};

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
