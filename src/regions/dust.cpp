#include "regions/dust.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// A huge bound often stands for none, and must not excuse a real contradiction.
constexpr double kMostDust = 1e-7;

double largest_finite(double a, double b) {
  return std::max(std::isfinite(a) ? std::abs(a) : 0, std::isfinite(b) ? std::abs(b) : 0);
}

/// The most that each variable can be in magnitude, by its own bounds, or else by the most lenient
/// row that limits it. Infinite where that is huge or unknown.
std::vector<double> extents_of(const LinearConstraints& c) {
  std::vector<double> implied(c.dimension());
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (const double sign : {1.0, -1.0}) {
      // With every variable at the end that lowers the row, this much room is left.
      const auto end = [&](std::size_t k) {
        return (sign * c.value[k] > 0 ? c.lower : c.upper)[c.column[k]];
      };
      double room = sign > 0 ? c.row_upper[i] : -c.row_lower[i];
      for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
        room -= sign * c.value[k] * end(k);
      }
      for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
        const double extent = std::abs(end(k)) + std::abs(room / c.value[k]);
        if (extent < kHugeBound) implied[c.column[k]] = std::max(implied[c.column[k]], extent);
      }
    }
  }
  std::vector<double> extents(c.dimension(), INFINITY);
  for (std::size_t j = 0; j < c.dimension(); ++j) {
    const double own = std::max(std::abs(c.lower[j]), std::abs(c.upper[j]));
    if (implied[j] > 0) extents[j] = implied[j];
    if (own < kHugeBound) extents[j] = own;
  }
  return extents;
}

}  // namespace

std::vector<double> dust_by_variable(const LinearConstraints& constraints) {
  const LinearConstraints& c = constraints;
  std::vector<double> own(c.dimension());
  std::ranges::transform(c.lower, c.upper, own.begin(), largest_finite);
  // A variable is also as large as it must be to match the other terms of its rows.
  std::vector<double> sizes = own;
  for (std::size_t i = 0; i < c.rows(); ++i) {
    double row = largest_finite(c.row_lower[i], c.row_upper[i]);
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
      row = std::max(row, std::abs(c.value[k]) * own[c.column[k]]);
    }
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
      double& size = sizes[c.column[k]];
      if (c.value[k] != 0) size = std::max(size, row / std::abs(c.value[k]));
    }
  }
  // For a variable of which nothing but dust is known, the others must stand in.
  const double least = 10 * kDust * std::min(largest_magnitude(sizes), 1.0);
  for (double& size : sizes) size = std::clamp(kDrift * size, least, kMostDust);
  return sizes;
}

LinearConstraints without_dusty_coefficients(const LinearConstraints& constraints) {
  const LinearConstraints& c = constraints;
  const std::vector<double> extents = extents_of(c);
  const auto term = [&](std::size_t k) { return std::abs(c.value[k]) * extents[c.column[k]]; };
  LinearConstraints kept;
  kept.lower = c.lower;
  kept.upper = c.upper;
  for (std::size_t i = 0; i < c.rows(); ++i) {
    double largest = 0;
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
      largest = largest_finite(largest, term(k));
    }
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
      // A variable that is fixed at zero has no term, which says nothing of its coefficient.
      if (term(k) == 0 || term(k) >= kDrift * largest) kept.add_entry(c.column[k], c.value[k]);
    }
    kept.end_row(c.row_lower[i], c.row_upper[i]);
  }
  return kept;
}

}  // namespace dcsweep
