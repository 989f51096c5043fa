// How good the final points are, since variants end at different ones.
#pragma once

#include "analysis/data/comparison.hpp"
#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

/// For each variant: how often its objective is the best of any variant's, and by how much it
/// exceeds that, relative to |best|. Failed runs have no objective.
Table objective_table(const Comparison& comparison);

/// The percentage by which rounded and polished assignments exceed the best known cost. Both are
/// empty if there is no QAP with such a cost.
struct QapGaps {
  Table by_instance;
  /// A family is the letters that an instance's name starts with, such as "tai".
  Table by_family;
};

QapGaps qap_gaps(const Comparison& comparison);

}  // namespace dcsweep::analysis
