// The tasks that --rerun chooses.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

/// "all", or terms that must all hold, as in "instance=tai*,variant=DCA-FW". A term without a
/// column holds if any column does. Patterns are the shell's, in any letter case.
class TaskFilter {
 public:
  /// Throws InputError.
  explicit TaskFilter(std::string_view text);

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
