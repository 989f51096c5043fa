// Figures of how good the answers are.
#pragma once

#include <vector>

#include "analysis/data/comparison.hpp"
#include "analysis/output/figure.hpp"

namespace dcsweep::analysis {

struct PanelsWithData {
  std::vector<Panel> panels;
  Table table;
  /// The most that a panel holds.
  std::size_t problems = 0;
};

/// Box plots: of the gaps over all problems, and of the value and the `extras` on the last
/// instance.
PanelsWithData box_plots(const Comparison& comparison, const std::vector<std::size_t>& extras);

/// The gap of the best answer so far against time, over at most a thousand problems. It has no
/// panels unless some run had several starts.
PanelsWithData quality_against_time(const Comparison& comparison, double share);

}  // namespace dcsweep::analysis
