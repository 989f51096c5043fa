// Seeded data and comparisons for the numeric tests.
#pragma once

#include <hwy/targets.h>

#include <algorithm>
#include <cmath>
#include <random>
#include <span>
#include <vector>

namespace dcsweep::test {

using Engine = std::mt19937_64;
using Vector = std::vector<double>;

inline Vector integers(Engine& engine, std::size_t count, int least, int most) {
  Vector values(count);
  for (double& v : values) v = least + static_cast<int>(engine() % (most - least + 1));
  return values;
}

/// Uniform on [-1, 1).
inline Vector uniform(Engine& engine, std::size_t count) {
  Vector values(count);
  for (double& v : values) v = static_cast<double>(engine() >> 11) * 0x1p-52 - 1;
  return values;
}

inline double largest(std::span<const double> x) {
  double result = 0;
  for (const double v : x) result = std::max(result, std::abs(v));
  return result;
}

/// The largest difference; NaN if an entry is.
inline double distance(std::span<const double> a, std::span<const double> b) {
  double result = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::isnan(a[i] - b[i])) return NAN;
    result = std::max(result, std::abs(a[i] - b[i]));
  }
  return result;
}

/// Runs `body` once for each instruction set that this CPU and this build have.
template <class Body>
void for_each_instruction_set(Body body) {
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    body();
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace dcsweep::test
