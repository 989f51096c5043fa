// What a job still needs of a store.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "job/job.hpp"
#include "store/store.hpp"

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

/// What a call asks of the rows that a store already has.
struct Wishes {
  bool retry_failed = false;
  /// As TaskFilter takes them.
  std::vector<std::string> rerun;
  /// As Edits::accept() takes them.
  std::vector<std::string> accept;
};

/// Tasks are indices into Job::tasks.
struct Agenda {
  /// The job as the store will keep it, and Origin::timestamp for this call.
  JobText record;
  double timestamp = 0;
  /// For the caller to print.
  std::vector<std::string> warnings;

  /// In the job's order.
  std::vector<std::uint32_t> to_run;
  /// For every task of the job.
  std::vector<double> expected_seconds;
  Plan plan;
  bool plan_is_new = true;
  /// Whether the store takes another job for its last, or has yet to hear of an accepted edit.
  bool job_is_new = true;

  /// Tasks whose rows stay.
  std::size_t done = 0;
  Failures failures;
  /// Tasks that were chosen to run again: all of them, and those that have a row.
  std::vector<TaskId> restarted;
  std::vector<TaskId> redo;
  /// Rows, with their tasks, whose labels the job has since changed.
  std::vector<std::pair<std::size_t, std::uint32_t>> relabel;
};

/// `store` may be null. Throws InputError if a filter chooses no task.
Agenda make_agenda(const Job& job, const Store* store, const Wishes& wishes);

/// Copies the columns that are no part of a task's id.
void copy_labels(const Run& from, Run& to);

}  // namespace dcsweep
