// Traces of any length, in little memory.
#pragma once

#include <cmath>
#include <functional>
#include <vector>

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// The end of an iteration.
struct Moment {
  /// So far.
  Costs costs{};
  double objective = 0, dc_gap = 0, subproblem_lmo_calls = 0;
};

/// Goes on while `visit` returns true. Another solver's run has no trace.
void visit_trace(const Dataset& data, const Record& run,
                 const std::function<bool(const Moment&)>& visit);

/// Keeps the first `whole` of a sequence, and then ever fewer, at even distances on a log axis.
class Thinning {
 public:
  explicit Thinning(double whole) : whole_(whole) {}

  /// Call it with rising places, from 1.
  bool keeps(double place) {
    if (place < next_) return false;
    next_ = place + std::ceil(place / whole_);
    return true;
  }

 private:
  double whole_, next_ = 0;
};

struct Trace {
  /// Thinned, but with the last.
  std::vector<Moment> moments;
  /// Of all iterations.
  double least_objective = INFINITY;
};

Trace read_trace(const Dataset& data, const Record& run, double whole);

}  // namespace dcsweep::analysis
