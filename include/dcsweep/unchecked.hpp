// solve() without the check that comes before its run.
#pragma once

#include "dcsweep/solver.hpp"

namespace dcsweep {

/// solve() first tests the gradients, the convexity of f and g, the oracle and the start, in a few
/// dozen calls. This does not. A rising objective or a clearly negative gap still fails the run.
Summary solve_unchecked(const Problem& problem, const Options& options = {});

}  // namespace dcsweep
