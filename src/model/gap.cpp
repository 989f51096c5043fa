#include "model/gap.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "model/run_errors.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// Rounding, a start in single precision or an iterative oracle can leave a gap just below zero.
void check_negative_gap(double gap, const Objective& objective, const Atom& vertex) {
  double length = sum_terms(vertex.size(), [&](std::size_t k) { return std::abs(vertex.at(k)); });
  for (const std::uint32_t i : objective.sparse_point().support()) {
    length += std::abs(objective.point()[i]);
  }
  if (-gap <= 1e-4 * largest_magnitude(objective.gradient()) * length) return;
  throw NegativeGapError(fmt::format(
      "the Frank-Wolfe gap is {:.3g}, so the oracle's vertex is worse than the current point",
      gap));
}

[[noreturn]] void refuse_non_finite_gap(ConstSpan gradient, const Atom& vertex) {
  if (!is_finite(gradient)) throw NonFiniteError("non-finite value in the gradient");
  throw std::runtime_error(
      is_finite(vertex.value)
          ? "non-finite value in the gap: the gradient times the point overflows"
          : "the oracle gave a vertex with a non-finite value");
}

}  // namespace

double frank_wolfe_gap(const Objective& objective, Region& region, Atom& vertex) {
  region.minimize(objective.gradient(), vertex);
  const double gap = region.gap(objective.gradient(), objective.sparse_point(), vertex);
  if (!std::isfinite(gap)) refuse_non_finite_gap(objective.gradient(), vertex);
  if (gap < 0) check_negative_gap(gap, objective, vertex);
  return std::max(gap, 0.0);
}

}  // namespace dcsweep
