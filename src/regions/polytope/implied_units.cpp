#include "regions/polytope/implied_units.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "regions/dust.hpp"

namespace dcsweep {
namespace {

/// A number below this share of another is rounding dust beside it.
constexpr double kDustShare = 0x1p-42;
/// Sizes within this factor of each other agree.
constexpr double kAgreement = 0x1p13;

/// Calls visit(j, is_upper, bound) with each bound that one side of a row implies for one of its
/// variables, given the bounds of the others.
template <class Visit>
void for_each_implied_bound(const LinearConstraints& c, ConstSpan lower, ConstSpan upper,
                            const Visit& visit) {
  std::vector<double> after;
  for (std::size_t i = 0; i < c.rows(); ++i) {
    const std::size_t first = c.row_start[i], count = c.row_start[i + 1] - first;
    for (const double sign : {1.0, -1.0}) {
      const auto least_term = [&](std::size_t k) {
        return sign * c.value[k] * (sign * c.value[k] > 0 ? lower : upper)[c.column[k]];
      };
      // The terms before and after one are summed apart, as subtracting a huge one would cancel.
      after.assign(count + 1, 0);
      for (std::size_t k = count; k-- > 0;) after[k] = after[k + 1] + least_term(first + k);
      double room = sign > 0 ? c.row_upper[i] : -c.row_lower[i];
      for (std::size_t k = 0; k < count && std::isfinite(room); ++k) {
        const double coefficient = sign * c.value[first + k];
        const double bound = (room - after[k + 1]) / coefficient;
        room -= least_term(first + k);
        if (std::isfinite(bound)) visit(c.column[first + k], coefficient > 0, bound);
      }
    }
  }
}

struct Size {
  /// The tightest of its bounds that is not dust beside the others. Zero if the variable is zero,
  /// and no bound suggests a size.
  double unit = 0;
  /// Whether the constraints hold it to dust beside that.
  bool is_pinned = false;
};

std::vector<Size> implied_sizes(const LinearConstraints& c) {
  std::vector<double> lower = c.lower, upper = c.upper;
  for (int round = 0; round < 4; ++round) {
    for_each_implied_bound(c, lower, upper, [&](std::size_t j, bool is_upper, double bound) {
      (is_upper ? upper : lower)[j] = std::clamp(bound, lower[j], upper[j]);
    });
  }
  std::vector<std::vector<double>> limits(c.dimension());
  for_each_implied_bound(c, lower, upper, [&](std::size_t j, bool is_upper, double bound) {
    limits[j].push_back(std::max(std::abs(bound), std::abs((is_upper ? lower : upper)[j])));
  });
  std::vector<Size> sizes(c.dimension());
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    const double tightest = std::max(std::abs(lower[j]), std::abs(upper[j]));
    limits[j].push_back(tightest);
    std::ranges::sort(limits[j], std::greater());
    double unit = std::max(std::abs(c.lower[j]), std::abs(c.upper[j]));
    for (const double limit : limits[j]) {
      const bool is_credible = unit >= kHugeBound || limit > kDustShare * unit;
      if (limit >= tightest && limit < unit && is_credible) unit = limit;
    }
    sizes[j] = {unit, tightest <= kDustShare * unit};
  }
  return sizes;
}

/// For each row, its largest term with the variables at these sizes.
std::vector<double> largest_terms(const LinearConstraints& c, ConstSpan sizes) {
  std::vector<double> largest(c.rows());
  for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
    largest[i] = std::max(largest[i], std::abs(c.value[k]) * sizes[j]);
  });
  return largest;
}

/// `others` gives the blocks, and the units of variables of which nothing else is known.
Units units_for(const LinearConstraints& c, const std::vector<Size>& sizes, const Units& others) {
  Units found{std::vector<double>(sizes.size()), {}, others.blocks, false};
  std::vector<double>& units = found.variables;
  std::ranges::transform(sizes, units.begin(), [](Size s) { return s.is_pinned ? 0 : s.unit; });
  // A pinned variable is no larger than it must be to match the free ones in its rows.
  const std::vector<double> of_free = largest_terms(c, units);
  std::ranges::transform(sizes, units.begin(), &Size::unit);
  for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
    const double match = of_free[i] / std::abs(c.value[k]);
    if (!sizes[j].is_pinned || match <= kDustShare * sizes[j].unit) return;
    units[j] = units[j] > 0 ? std::min(units[j], match) : match;
  });
  for (std::size_t j = 0; j < units.size(); ++j) {
    if (units[j] == 0) units[j] = others.variables[j];
  }
  found.rows = largest_terms(c, units);
  for (std::vector<double>* part : {&units, &found.rows}) {
    for (double& unit : *part) unit = unit_of_size(std::log2(unit));
  }
  return found;
}

/// Whether `balanced` gives a row a unit that it cannot come near, or makes much of dust.
bool contradicts(const LinearConstraints& c, const Units& implied, const Units& balanced) {
  bool differs = false;
  for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
    const auto scaled = [&](const Units& units) {
      return std::abs(c.value[k]) * units.variables[j] / units.rows[i];
    };
    differs = differs || balanced.rows[i] > kAgreement * implied.rows[i] ||
              (scaled(implied) < kDustShare && scaled(balanced) > kAgreement * kDustShare);
  });
  return differs;
}

}  // namespace

Units checked_by_bounds(const LinearConstraints& constraints, Units balanced,
                        const ExtentFinder& find_extent) {
  const std::vector<Size> sizes = implied_sizes(constraints);
  if (std::ranges::any_of(sizes, [](Size size) { return std::isinf(size.unit); })) return balanced;
  Units implied = units_for(constraints, sizes, balanced);
  if (!contradicts(constraints, implied, balanced)) return balanced;
  const std::optional<std::vector<double>> extent = find_extent(implied);
  if (!extent) return balanced;
  // A bound is far too lenient if the vertices stay well below it. Those at zero tell nothing.
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    const double share = (*extent)[j] / implied.variables[j];
    if (!sizes[j].is_pinned && share > kDustShare && share < 1 / kAgreement) return balanced;
  }
  return implied;
}

}  // namespace dcsweep
