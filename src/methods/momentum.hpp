#pragma once

#include <cmath>
#include <utility>

namespace dcsweep {

/// FISTA's weights of extrapolation: 0, 0.28, 0.43, ...
class Momentum {
 public:
  double next() {
    const double before = std::exchange(theta_, (1 + std::sqrt(1 + 4 * theta_ * theta_)) / 2);
    return (before - 1) / theta_;
  }

 private:
  double theta_ = 1;
};

}  // namespace dcsweep
