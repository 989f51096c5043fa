// From the rows of stores to a Dataset's records, and the lists that those point into.
#pragma once

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Reads Dataset::stores. Where rows disagree on a name or a known value, the last job's count.
void read_rows(Dataset& data, bool last_job);

}  // namespace dcsweep::analysis
