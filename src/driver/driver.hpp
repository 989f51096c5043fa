// One run of any method: its limits, clock, trace, checkpoints and failures.
#pragma once

#include <optional>

#include "driver/task.hpp"

namespace dcsweep {

struct RunEnd {
  Summary summary;
  /// Words of base/flags.hpp.
  std::string flags;
  /// Of phi at the summary's point; empty unless there is a point to round.
  std::vector<double> gradient;
};

/// The settings' variant is resolved. Gives nothing if the control stopped the run.
std::optional<RunEnd> drive(const Instance& instance, ConstSpan start, const RunSettings& settings,
                            const Control& control);

}  // namespace dcsweep
