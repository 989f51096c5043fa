// What the simplices, the k-sparse polytope and the box share: all but their oracles.
#pragma once

#include "regions/region.hpp"

namespace dcsweep {

class BudgetRegion : public Region {
 public:
  explicit BudgetRegion(const Budget& set);

  std::optional<double> least_value(ConstSpan direction) const override;
  double violation(ConstSpan x) const override;
  void repair(Span x) const override;

 protected:
  Budget set_;
};

}  // namespace dcsweep
