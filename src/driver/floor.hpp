// What a run's own numbers say about its end: whether rounding has stopped it, and whether its
// convergence means anything.
#pragma once

#include <limits>
#include <string>

#include "dcsweep/run.hpp"
#include "methods/stop_test.hpp"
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

/// What a user should know of a run, and its word of base/flags.hpp if it has one.
struct Remark {
  std::string message;
  std::string_view flag = {};
};

/// For a converged run: what its user should know, if anything. An absolute tolerance is met at
/// once where the objective is tiny, or where f is so curved that no step gains much.
Remark remark_on_convergence(const Summary& summary, ConstSpan start, double tolerance);

/// Whether a run's message says that it converged far from a stationary point.
bool is_doubtful(std::string_view message);

}  // namespace dcsweep
