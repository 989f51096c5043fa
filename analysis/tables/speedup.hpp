// How much cheaper each variant is than a baseline, problem by problem.
#pragma once

#include "analysis/data/comparison.hpp"
#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

/// For each other variant and metric, the geometric mean of the baseline's cost over the
/// variant's, with a 95% interval: over the problems that both solved, and over those on
/// which neither failed. `baseline` is a column of the comparison.
Table speedup_table(const Comparison& comparison, std::size_t baseline);

}  // namespace dcsweep::analysis
