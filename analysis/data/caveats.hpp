// What a reader should know before trusting a comparison.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"

namespace dcsweep::analysis {

/// Problems left out, unlike stopping tests, flagged and unchecked runs, and times from unlike
/// machines.
std::vector<std::string> caveats(const Comparison& comparison);

}  // namespace dcsweep::analysis
