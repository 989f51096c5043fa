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
  /// Throws InputError.
  explicit TaskFilter(std::string_view text);

  /// Throws InputError for a column that no task of the job has.
  void check_columns(const Job& job) const;

  /// `status` is empty for a task without a row.
  [[nodiscard]] bool matches(const Run& run, std::string_view status) const;
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  struct Term {
    std::string column;
    std::string pattern;
  };

  void add(std::string_view text);

  std::string text_;
  std::vector<Term> terms_;
};

}  // namespace dcsweep
