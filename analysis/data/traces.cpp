#include "analysis/data/traces.hpp"

namespace dcsweep::analysis {

void visit_trace(const Dataset& data, const Record& run,
                 const std::function<bool(const Moment&)>& visit) {
  if (data.is_outside(run)) return;
  Moment moment;
  data.stores[run.store].for_each_iteration(run.row, [&](const Iteration& iteration) {
    const auto calls = static_cast<double>(iteration.lmo_calls);
    moment = {{moment.costs.front() + 1, iteration.seconds, calls},
              iteration.objective,
              iteration.dc_gap,
              calls - moment.costs.back()};
    return visit(moment);
  });
}

Trace read_trace(const Dataset& data, const Record& run, double whole) {
  Trace trace;
  Thinning thinning(whole);
  bool kept = true;
  visit_trace(data, run, [&](const Moment& moment) {
    if (!kept) trace.moments.pop_back();
    trace.moments.push_back(moment);
    kept = thinning.keeps(moment.costs.front());
    trace.least_objective = std::fmin(trace.least_objective, moment.objective);
    return true;
  });
  return trace;
}

}  // namespace dcsweep::analysis
