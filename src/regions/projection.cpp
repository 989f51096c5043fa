#include "regions/projection.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

double clamped_sum(ConstSpan a, double shift, double cap) {
  return sum_terms(a.size(), [&](std::size_t i) { return std::clamp(a[i] - shift, 0.0, cap); });
}

/// The sum is piecewise linear in t and falls. Each round halves the bracket at one of its kinks,
/// and sets aside the entries that have no kink left inside.
double threshold(ConstSpan a, double cap, double budget) {
  double high = std::ranges::max(a);
  double low = (cap >= budget ? high : std::ranges::min(a)) - std::min(cap, budget);
  std::vector<double> open(a.begin(), a.end());
  // The entries set aside sum to fixed + sloped - slopes * t.
  double fixed = 0;
  double sloped = 0;
  double slopes = 0;
  while (true) {
    std::erase_if(open, [&](double x) {
      if (x <= low) return true;
      if (x - cap >= high) {
        fixed += cap;
        return true;
      }
      if (x < high || x - cap > low) return false;
      sloped += x;
      ++slopes;
      return true;
    });
    if (open.empty()) break;
    const double x = open[open.size() / 2];
    const double kink = x < high ? x : x - cap;
    (fixed + sloped - slopes * kink + clamped_sum(open, kink, cap) >= budget ? low : high) = kink;
  }
  return slopes > 0 ? std::clamp((fixed + sloped - budget) / slopes, low, high) : low;
}

}  // namespace

void project_onto_budget(const Budget& set, Span y) {
  if (std::isinf(set.budget)) {
    for (double& entry : y) entry = std::clamp(entry, set.lower, set.upper);
    return;
  }
  const bool has_signs = set.lower < 0;
  std::vector<double> a(y.begin(), y.end());
  if (has_signs) std::ranges::transform(a, a.begin(), [](double x) { return std::abs(x); });
  if (set.exact || clamped_sum(a, 0, set.upper) > set.budget) {
    // Where y is far larger than the region, t has too few digits; what is left of y has enough.
    for (int pass = 0; pass < 3; ++pass) {
      const double t = threshold(a, set.upper, set.budget);
      for (double& entry : a) entry -= t;
      if (std::abs(t) <= set.budget) break;
    }
  }
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double magnitude = std::clamp(a[i], 0.0, set.upper);
    y[i] = has_signs && y[i] < 0 && magnitude > 0 ? -magnitude : magnitude;
  }
}

}  // namespace dcsweep
