// A colour, a dash pattern and a marker for each variant.
#pragma once

#include <cstdint>
#include <vector>

#include "analysis/data/comparison.hpp"
#include "analysis/output/figure.hpp"

namespace dcsweep::analysis {

/// The study's six variants always have theirs. Another's follows from its name, unless a variant
/// of the same stores has taken it.
class Styles {
 public:
  explicit Styles(const std::vector<Named>& variants);

  [[nodiscard]] Style of(std::uint32_t variant) const;
  [[nodiscard]] std::vector<LegendEntry> legend(const Comparison& comparison) const;

 private:
  std::vector<std::size_t> slots_;
};

}  // namespace dcsweep::analysis
