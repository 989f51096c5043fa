// The one list of each table's columns, from which the HDF5 file, the journal and JSON are made.
//
// Stores and journals in the wild depend on these names and on their order. A new column goes at
// the end, with a new format version.
#pragma once

#include <concepts>
#include <string_view>
#include <type_traits>

#include "store/run.hpp"

namespace dcsweep {

template <class Row, class Table>
concept RowOf = std::same_as<std::remove_const_t<Row>, Table>;

/// Calls visit(name, field) for each column. A field is a TaskId, Status, std::string,
/// std::int64_t, std::uint64_t or double.
void for_each_column(RowOf<Run> auto& run, auto&& visit) {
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

void for_each_column(RowOf<Iteration> auto& iteration, auto&& visit) {
  visit("objective", iteration.objective);
  visit("dc_gap", iteration.dc_gap);
  visit("lmo_calls", iteration.lmo_calls);
  visit("seconds", iteration.seconds);
}

void for_each_column(RowOf<Origin> auto& origin, auto&& visit) {
  visit("started", origin.started);
  visit("build", origin.build);
  visit("host", origin.host);
  visit("cpu_model", origin.cpu_model);
  visit("threads", origin.threads);
  visit("workers", origin.workers);
  visit("slurm_job", origin.slurm_job);
  visit("job", origin.job);
}

void for_each_column(RowOf<JobText> auto& job, auto&& visit) {
  visit("path", job.path);
  visit("text", job.text);
}

void for_each_column(RowOf<PlannedTask> auto& task, auto&& visit) {
  visit("task_id", task.task_id);
  visit("expected_seconds", task.expected_seconds);
}

// Lists of plain values are tables of one column.
void for_each_column(RowOf<TaskId> auto& id, auto&& visit) { visit("task_id", id); }
void for_each_column(RowOf<double> auto& value, auto&& visit) { visit("values", value); }
void for_each_column(RowOf<int> auto& value, auto&& visit) { visit("values", value); }

}  // namespace dcsweep
