// Rows of `auto` from releases in which it stood for another algorithm.
#pragma once

#include <vector>

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Alone, such rows stay `auto`, as in their release's reports. Beside rows of its present meaning
/// they become runs of the algorithm that they ran.
class FormerDefaults {
 public:
  void note(const Record& record, const Run& run);

  /// The ids of the records to be renamed.
  [[nodiscard]] std::vector<std::uint32_t> clashing() const {
    return has_present_ ? former_ : std::vector<std::uint32_t>();
  }

 private:
  std::vector<std::uint32_t> former_;
  bool has_present_ = false;
};

}  // namespace dcsweep::analysis
