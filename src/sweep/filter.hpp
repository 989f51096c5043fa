// The tasks that --rerun chooses.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "job/job.hpp"
#include "store/run.hpp"

namespace dcsweep {

/// "all", or terms that must all hold, as in "instance=tai*,variant=DCA-FW". A column is any
/// setting or parameter. A term without one holds if any name, the size, seed or status does.
/// Patterns are the shell's, in any letter case, and numbers may be written in any way.
class TaskFilter {
 public:
  /// What a filter may ask of a task beside its settings. All is empty for a task without a row.
  struct Stored {
    std::string_view status, flags;
    /// Whether a definition has changed since it made the row, and kept its version.
    bool text_changed = false;
  };

  /// Throws InputError, also for a column that no task of the job has.
  TaskFilter(std::string_view text, const Job& job);

  [[nodiscard]] bool matches(const Run& run, const Stored& stored) const;
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  struct Term {
    std::string column;
    std::string pattern;
    /// Before a number was respelt, for a parameter whose words look like numbers.
    std::string written = pattern;
  };

  void add(std::string_view text);
  void check_columns(const Job& job) const;

  std::string text_;
  std::vector<Term> terms_;
};

}  // namespace dcsweep
