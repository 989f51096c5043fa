#include "regions/polytope/polyhedron.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include "numeric/kernels.hpp"

namespace dcsweep {

Polyhedron::Polyhedron(LinearConstraints given, ConstSpan variable_units)
    : constraints(std::move(given)),
      bounds(constraints.lower, constraints.upper, variable_units),
      units(variable_units.begin(), variable_units.end()),
      norms(constraints.rows()),
      row_units(constraints.rows()) {
  const LinearConstraints& c = constraints;
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
      norms[i] = std::hypot(norms[i], c.value[k]);
      row_units[i] = std::max(row_units[i], std::abs(c.value[k]) * units[c.column[k]]);
    }
  }
}

double Polyhedron::row_times(std::size_t row, ConstSpan x) const {
  const LinearConstraints& c = constraints;
  double sum = 0;
  for (std::size_t k = c.row_start[row]; k < c.row_start[row + 1]; ++k) {
    sum += c.value[k] * x[c.column[k]];
  }
  return sum;
}

Polyhedron::Level Polyhedron::level(std::size_t row, ConstSpan x) const {
  const LinearConstraints& c = constraints;
  Level at{.size = row_units[row]};
  for (std::size_t k = c.row_start[row]; k < c.row_start[row + 1]; ++k) {
    const double term = c.value[k] * x[c.column[k]];
    at.value += term;
    at.size += std::abs(term);
  }
  const double below = c.row_lower[row] - at.value;
  const double above = at.value - c.row_upper[row];
  at.side = below > above ? c.row_lower[row] : c.row_upper[row];
  at.excess = std::max(below, above);
  return at;
}

double Polyhedron::step_to_side(std::size_t row, double value, double rate) const {
  const double side = (rate > 0 ? constraints.row_upper : constraints.row_lower)[row];
  return std::max((side - value) / rate, 0.0);
}

/// The distance to a row's half-space. Callers hold that against the size of x, which would hide a
/// broken row of tiny variables, so the row's relative error at that size counts too.
double Polyhedron::violation(ConstSpan x) const {
  const double largest = largest_magnitude(x);
  double worst = bounds.violation(x);
  for (std::size_t i = 0; i < constraints.rows(); ++i) {
    const Level at = level(i, x);
    worst = std::max({worst, at.excess / norms[i], at.excess / at.size * largest});
  }
  return worst;
}

bool Polyhedron::is_outside_by_share(ConstSpan x, double share) const {
  for (std::size_t j = 0; j < x.size(); ++j) {
    const double excess = std::max(constraints.lower[j] - x[j], x[j] - constraints.upper[j]);
    if (excess > std::max(kDrift, share * (units[j] + std::abs(x[j])))) return true;
  }
  for (std::size_t i = 0; i < constraints.rows(); ++i) {
    const Level at = level(i, x);
    if (at.excess > std::max(kDrift * norms[i], share * at.size)) return true;
  }
  return false;
}

double Polyhedron::longest_step(ConstSpan x, ConstSpan d, double most) const {
  most = bounds.longest_step(x, d, most);
  for (std::size_t i = 0; i < constraints.rows(); ++i) {
    if (constraints.row_lower[i] == constraints.row_upper[i]) continue;
    const Level at = level(i, x);
    // Two points on one side differ by rounding, which must not block.
    const double rate = row_times(i, d);
    if (std::abs(rate) > 4 * kDust * at.size)
      most = std::min(most, step_to_side(i, at.value, rate));
  }
  return most;
}

}  // namespace dcsweep
