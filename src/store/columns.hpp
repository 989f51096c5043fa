// The columns of the store's tables other than /runs, whose own are in store/run.hpp.
//
// Stores and journals in the wild depend on these names and on their order.
#pragma once

#include "store/run.hpp"

namespace dcsweep {

/// Calls visit(group, list). A new list goes at the end, and is empty in older rows.
void for_each_list(RowOf<Answer> auto& answer, auto&& visit) {
  visit("traces", answer.trace);
  visit("points", answer.point);
  visit("permutations", answer.permutation);
  visit("polished_permutations", answer.polished_permutation);
  visit("rounded_solutions", answer.rounded_solution);
  visit("solutions", answer.solution);
  visit("improvements", answer.improvements);
  visit("rounded_points", answer.rounded_point);
  visit("polished_points", answer.polished_point);
  visit("arrays", answer.arrays);
  visit("array_values", answer.array_values);
}

/// How many of the lists, and of the columns of /origins and /jobs, a file of some format has.
constexpr std::size_t lists_in(std::int64_t format) {
  return format == 1 ? 4 : format == 2 ? 9 : 11;
}
constexpr std::size_t origin_columns_in(std::int64_t format) { return format < 3 ? 8 : 9; }
constexpr std::size_t job_columns_in(std::int64_t format) { return format < 3 ? 2 : 5; }

void for_each_column(RowOf<ArrayShape> auto& shape, auto&& visit) {
  visit("name", shape.name);
  visit("rows", shape.rows);
  visit("columns", shape.columns);
}

void for_each_column(RowOf<ListedSet> auto& listed, auto&& visit) {
  visit("set", listed.set);
  visit("variants", listed.variants);
}

void for_each_column(RowOf<BestSoFar> auto& best, auto&& visit) {
  visit("start", best.start);
  visit("seconds", best.seconds);
  visit("value", best.value);
}

void for_each_column(RowOf<SourceText> auto& source, auto&& visit) {
  visit("path", source.path);
  visit("text", source.text);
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
  visit("timestamp", origin.timestamp);
}

void for_each_column(RowOf<JobText> auto& job, auto&& visit) {
  visit("path", job.path);
  visit("text", job.text);
  visit("versions", job.versions);
  visit("texts", job.texts);
  visit("accepted", job.accepted);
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
