// Telling a job's present runs from those that an edit to it, or to its files, has replaced.
#pragma once

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Moves the runs that others have replaced into superseded sets, with a warning for each.
void set_replaced_runs_apart(Dataset& data);

}  // namespace dcsweep::analysis
