// Gaps to the best known values.
#pragma once

#include <string>

#include "analysis/data/comparison.hpp"
#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

/// Which measures hold the answer before and after polishing, and what their columns are called.
struct GapColumns {
  std::size_t before = kRoundedValue, after = kValue;
  std::string rounded_value = "rounded_value";
  /// These go before the keys of the gaps.
  std::string rounded = "rounded_", polished{};

  /// As the files "-qap-instances" and "-qap-families" have them.
  static GapColumns for_qap_files() {
    return {kQapCost, kPolishedCost, "qap_cost", "", "polished_"};
  }
};

/// In percent, and above 0 where an answer is worse. Both are empty if no best value is known.
struct GapTables {
  Table by_instance;
  /// A family is the letters that an instance's name starts with, such as "tai".
  Table by_family;
};

GapTables gap_tables(const Comparison& comparison, const GapColumns& columns = {});

}  // namespace dcsweep::analysis
