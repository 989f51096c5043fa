// Whether a run has stopped making progress, and what rounding leaves of its tolerance.
#pragma once

#include <limits>
#include <string>

#include "dcsweep/run.hpp"
#include "methods/method.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// At the rounding floor a run still takes steps, but neither its objective nor its gap gets lower.
/// This follows the trace alone, so it needs no place in a checkpoint.
class FloorWatch {
 public:
  explicit FloorWatch(StopTest test);

  bool is_reached(const std::vector<Iteration>& trace);

 private:
  std::size_t patience_;
  std::size_t seen_ = 0;
  std::size_t last_gain_ = 0;
  double objective_ = std::numeric_limits<double>::infinity();
  double gap_ = std::numeric_limits<double>::infinity();
};

/// The tolerance of an iteration that begins at this objective, by the limits alone.
double tolerance_at(const Limits& limits, double objective);

/// A relative tolerance alone can never be met where the optimum is zero. For a run that seems to
/// be heading there, this is the gap that rounding the point's entries causes, and else zero.
double rounding_near_zero(const RunContext& run, ConstSpan start,
                          const std::vector<Iteration>& trace);

}  // namespace dcsweep
