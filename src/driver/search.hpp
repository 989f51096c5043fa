// The best of several runs on one instance.
#pragma once

#include "families/catalog.hpp"

namespace dcsweep {

/// The search ends at whichever comes first; at least one must be set.
struct SearchLimits {
  std::int64_t starts = std::numeric_limits<std::int64_t>::max();
  double seconds = std::numeric_limits<double>::infinity();
};

struct SearchResult {
  /// The run with the least polished cost, or the least objective if this is no QAP.
  Outcome best;
  std::int64_t starts = 0;
  double seconds = 0;
};

/// The first run is the one that run_task() makes, cut short if the time is up. For a QAP the
/// later ones start from perturbations of good assignments, and with the variant `auto` they are
/// short and loose; otherwise they start from random vertices. Without a time limit, the same
/// settings give the same result.
SearchResult search(const Instance& instance, const RunSettings& settings,
                    const SearchLimits& limits);

}  // namespace dcsweep
