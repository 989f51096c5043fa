// What a job still needs of a store.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "job/job.hpp"
#include "store/store.hpp"
#include "sweep/filter.hpp"

namespace dcsweep {

/// Counts failed tasks, and keeps the first few to show.
struct Failures {
  static constexpr std::size_t kShown = 10;

  void add(const Run& run);
  /// A line for each of those kept, and one for the others.
  [[nodiscard]] std::string text() const;

  std::size_t count = 0;
  std::vector<std::string> lines;
  std::size_t most_lines = kShown;
};

/// Tasks are indices into Job::tasks.
struct Agenda {
  /// In the job's order.
  std::vector<std::uint32_t> to_run;
  /// For every task of the job.
  std::vector<double> expected_seconds;
  Plan plan;
  bool plan_is_new = true;

  /// Tasks whose rows stay.
  std::size_t done = 0;
  Failures failures;
  /// Tasks that were chosen to run again: all of them, and those that have a row.
  std::vector<TaskId> restarted;
  std::vector<TaskId> redo;
  /// Rows, with their tasks, whose names, swept values or best known value the job has since
  /// changed.
  std::vector<std::pair<std::size_t, std::uint32_t>> relabel;
};

/// `store` may be null. Throws InputError if a filter chooses no task.
Agenda make_agenda(const Job& job, const Store* store, bool retry_failed,
                   const std::vector<TaskFilter>& rerun);

/// Copies the columns that are no part of a task's id.
void copy_labels(const Run& from, Run& to);

}  // namespace dcsweep
