// A sum of products without rounding.
#pragma once

#include <cmath>
#include <numeric>
#include <utility>
#include <vector>

namespace dcsweep {

/// Keeps the sum as doubles whose digits do not overlap, the smallest first (Shewchuk's
/// expansions).
class ExactSum {
 public:
  void add(double x) {
    std::size_t kept = 0;
    for (double part : parts_) {
      if (std::abs(x) < std::abs(part)) std::swap(x, part);
      const double sum = x + part;
      if (const double lost = part - (sum - x); lost != 0) parts_[kept++] = lost;
      x = sum;
    }
    parts_.resize(kept);
    parts_.push_back(x);
  }

  void add_product(double a, double b) {
    add(a * b);
    add(std::fma(a, b, -(a * b)));
  }

  /// Within a unit in the last place, and of the right sign.
  double value() const { return std::accumulate(parts_.begin(), parts_.end(), 0.0); }

 private:
  std::vector<double> parts_;
};

}  // namespace dcsweep
