#pragma once

#include <vector>

#include "dcsweep/solver.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// Phi and its gradient by the textbook's formulas, each beside the size of the terms that it sums.
struct Evaluation {
  explicit Evaluation(std::size_t dimension = 0) : gradient(dimension), gradient_sizes(dimension) {}

  /// Adds the term, times a sign, at x.
  void add(double sign, const Function& term, ConstSpan x);

  double value = 0;
  double value_size = 0;
  std::vector<double> gradient;
  std::vector<double> gradient_sizes;
};

}  // namespace dcsweep
