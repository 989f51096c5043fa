// The assignment solver's loops over one row of costs, vectorised as numeric/kernels.hpp is.
#pragma once

#include "numeric/span.hpp"

namespace dcsweep {

struct Least {
  double value;
  /// The first position of `value`; meaningless unless the value is finite.
  std::size_t position;
};

constexpr std::size_t kBlock = 64;
constexpr std::size_t kBlocksAtOnce = 8;

/// Sets each of the minima to the least key in its block of kBlock.
void block_minima(ConstSpan keys, Span minima);

/// Gives the least key, replaces it by infinity, and brings its block's minimum up to date. The
/// number of blocks is a multiple of kBlocksAtOnce.
Least pop_least(Span keys, Span minima);

/// The least of costs - prices.
Least least_reduced(ConstSpan costs, ConstSpan prices);

/// bounds = min(bounds, costs - potential)
void lower_bounds(ConstSpan costs, double potential, Span bounds);

/// For short rows, one after the other: potential = the least of costs - prices, then
/// lower_bounds().
void reduce_rows(ConstSpan costs, ConstSpan prices, Span potentials, Span bounds);

/// distances = min(distances, (costs - prices) + offset), then the least of them.
Least relax(ConstSpan costs, ConstSpan prices, double offset, Span distances);

constexpr std::size_t kGroups = 16;

/// Of the least cost - price among the columns of each remainder modulo kGroups, the one that has
/// `rank` others before it. The last few columns, which fill no round, are left out.
double ranked_group_minimum(ConstSpan costs, ConstSpan prices, std::size_t rank);

/// Writes the columns with cost - price < bound, from `from` on and round to it again, until
/// `columns` is full. Gives their number.
std::size_t collect_below(ConstSpan costs, ConstSpan prices, double bound, std::size_t from,
                          std::span<int> columns);

/// <(costs - prices) - potential, weights>
double reduced_dot(ConstSpan costs, ConstSpan prices, double potential, ConstSpan weights);

}  // namespace dcsweep
