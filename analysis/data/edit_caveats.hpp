// Where the current runs are not what a fresh store of the last job would hold.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// One for each definition whose runs were made by several versions of it, or by an earlier text.
std::vector<std::string> definition_caveats(const Dataset& data);

/// Counts the runs that only earlier jobs asked for; empty if there are none.
std::string earlier_jobs_caveat(const Dataset& data);

}  // namespace dcsweep::analysis
