// The assignment solver's loops over one row of costs, vectorised as numeric/kernels.hpp is.
#pragma once

#include <array>

#include "numeric/span.hpp"

namespace dcsweep {

struct Least {
  double value;
  /// The first position of `value`; meaningless unless the value is finite.
  std::size_t position;
};

Least least_of(ConstSpan values);

/// The least of costs - prices.
Least least_reduced(ConstSpan costs, ConstSpan prices);

/// bounds = min(bounds, costs - potential)
void lower_bounds(ConstSpan costs, double potential, Span bounds);

/// distances = min(distances, (costs - prices) + offset), then the least of them.
Least relax(ConstSpan costs, ConstSpan prices, double offset, Span distances);

constexpr std::size_t kGroups = 16;

/// The least of costs - prices among the columns of each remainder modulo kGroups. The last few
/// columns, which fill no round, are left out.
std::array<double, kGroups> group_minima(ConstSpan costs, ConstSpan prices);

/// Writes the columns with cost - price < bound, from `from` on and round to it again, until
/// `columns` is full. Gives their number.
std::size_t collect_below(ConstSpan costs, ConstSpan prices, double bound, std::size_t from,
                          std::span<int> columns);

/// <(costs - prices) - potential, weights>
double reduced_dot(ConstSpan costs, ConstSpan prices, double potential, ConstSpan weights);

}  // namespace dcsweep
