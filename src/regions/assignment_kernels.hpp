// The assignment solver's loops over one row of costs, vectorised as numeric/kernels.hpp is.
#pragma once

#include "numeric/span.hpp"

namespace dcsweep {

struct Least {
  double value;
  /// The first position of `value`; meaningless unless the value is finite.
  std::size_t position;
};

/// The least of costs - prices.
Least least_reduced(ConstSpan costs, ConstSpan prices);

/// bounds = min(bounds, costs - potential)
void lower_bounds(ConstSpan costs, double potential, Span bounds);

/// distances = min(distances, (costs - prices) + offset), then the least of them.
Least relax(ConstSpan costs, ConstSpan prices, double offset, Span distances);

/// <(costs - prices) - potential, weights>
double reduced_dot(ConstSpan costs, ConstSpan prices, double potential, ConstSpan weights);

}  // namespace dcsweep
