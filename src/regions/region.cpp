#include "regions/region.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "numeric/kernels.hpp"

namespace dcsweep {

double Region::gap(ConstSpan direction, const Point& x, const Atom& vertex) {
  return dot(x, direction) - dot(vertex, direction);
}

double Region::longest_step(ConstSpan x, ConstSpan d, double most) const {
  const double allowed = kDrift / 16 * std::sqrt(dot(x, x));
  std::vector<double> trial(x.size());
  const auto is_inside = [&](double step) {
    combine(std::array<Summand, 2>{{{1, x.data()}, {step, d.data()}}}, trial);
    return violation(trial) <= allowed;
  };
  if (is_inside(most)) return most;
  double inside = 0;
  double outside = most;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (inside + outside) / 2;
    (is_inside(middle) ? inside : outside) = middle;
  }
  return inside;
}

void Region::repair(Span /*x*/) const {}

RegionFeatures Region::features() const {
  return {.membership = abilities_.membership,
          .faces = abilities_.face != nullptr,
          .away_oracle = abilities_.maximize_on_support != nullptr,
          .projection = abilities_.project != nullptr,
          .symmetry = abilities_.symmetry,
          .signed_symmetry = abilities_.signed_symmetry,
          .corrected = is_corrected()};
}

bool Region::is_outside_by_share(ConstSpan x, double distance, double share) const {
  if (distance <= share * largest_magnitude(x)) return false;
  // The point may be small while the region is not. Its reach along one axis shows its size.
  std::vector<double> axis(x.size());
  return std::ranges::all_of(std::array{1.0, -1.0}, [&](double sign) {
    axis.front() = sign;
    const std::optional<double> reach = least_value(axis);
    return reach && distance > share * std::abs(*reach);
  });
}

void Region::transfer(Archive& /*archive*/) {}

double distance_outside(const Region& region, ConstSpan x) {
  const double violation = region.violation(x);
  const bool is_outside =
      violation > 1e-6 * std::max(1.0, std::sqrt(dot(x, x))) ||
      (violation > kDrift && region.is_outside_by_share(x, violation, kOutsideShare));
  return is_outside ? violation : 0;
}

double p_norm(ConstSpan x, double p) {
  const double largest = largest_magnitude(x);
  if (largest == 0) return 0;
  const double powers =
      sum_terms(x.size(), [&](std::size_t i) { return std::pow(std::abs(x[i]) / largest, p); });
  return largest * std::pow(powers, 1 / p);
}

double longest_non_negative_step(ConstSpan x, ConstSpan d, double most) {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (d[i] < 0) most = std::min(most, -x[i] / d[i]);
  }
  return std::max(most, 0.0);
}

}  // namespace dcsweep
