#include "regions/bounds.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dcsweep {

Bounds::Bounds(std::vector<double> lower, std::vector<double> upper, ConstSpan units)
    : lower_(std::move(lower)), upper_(std::move(upper)) {
  for (std::size_t i = 0; i < lower_.size(); ++i) {
    const auto dust = [&](double bound) {
      return std::isfinite(bound) ? kDust * (units[i] + 4 * std::abs(bound)) : 0;
    };
    inner_lower_.push_back(lower_[i] + dust(lower_[i]));
    inner_upper_.push_back(upper_[i] - dust(upper_[i]));
  }
}

double Bounds::violation(ConstSpan x) const {
  double worst = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    worst = std::max({worst, lower_[i] - x[i], x[i] - upper_[i]});
  }
  return worst;
}

bool Bounds::is_outside_by_share(ConstSpan x, double share) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    const double excess = std::max(lower_[i] - x[i], x[i] - upper_[i]);
    // A coordinate that is fixed at zero has no size.
    const double size = std::max(std::abs(lower_[i]), std::abs(upper_[i]));
    if (size > kDrift && excess > std::max(kDrift, share * size)) return true;
  }
  return false;
}

double Bounds::longest_step(ConstSpan x, ConstSpan d, double most) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    // Two points on one bound differ by rounding, which must not block.
    if (std::abs(d[i]) <= 4 * kDust * std::abs(x[i])) continue;
    most = std::min(most, ((d[i] > 0 ? upper_[i] : lower_[i]) - x[i]) / d[i]);
  }
  return std::max(most, 0.0);
}

void Bounds::snap(Span x) const {
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] <= inner_lower_[i]) {
      x[i] = lower_[i];
    } else if (x[i] >= inner_upper_[i]) {
      x[i] = upper_[i];
    }
  }
}

std::vector<std::uint32_t> Bounds::free_coordinates(ConstSpan x) const {
  std::vector<std::uint32_t> found;
  for (std::uint32_t i = 0; i < x.size(); ++i) {
    if (x[i] > inner_lower_[i] && x[i] < inner_upper_[i]) found.push_back(i);
  }
  return found;
}

Face::Obstacle Bounds::first_obstacle(std::span<const std::uint32_t> coordinates, ConstSpan x,
                                      ConstSpan d, double noise) const {
  Face::Obstacle first;
  for (std::size_t k = 0; k < d.size(); ++k) {
    if (std::abs(d[k]) <= noise) continue;
    const double bound = (d[k] > 0 ? upper_ : lower_)[coordinates[k]];
    const double step = std::max((bound - x[k]) / d[k], 0.0);
    if (step < first.step) first = {step, k, bound};
  }
  return first;
}

}  // namespace dcsweep
