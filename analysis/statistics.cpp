#include "analysis/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace dcsweep::analysis {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

}  // namespace

double shifted_geometric_mean(std::span<const double> values, double shift) {
  if (values.empty()) return kNaN;
  // log1p keeps the digits of times that are far below the shift.
  double sum = 0;
  for (const double value : values) sum += shift > 0 ? std::log1p(value / shift) : std::log(value);
  const double mean = sum / static_cast<double>(values.size());
  // The clamp makes the mean of equal values exact.
  const auto [least, most] = std::ranges::minmax(values);
  return std::clamp(shift > 0 ? shift * std::expm1(mean) : std::exp(mean), least, most);
}

}  // namespace dcsweep::analysis
