#include "model/checks/function_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <utility>

#include "base/callback_error.hpp"
#include "base/flags.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// The share of a segment over which slopes are compared with values.
constexpr double kShort = 0x1p-10;
/// The error allowed in a gradient, which finite differences stay below.
constexpr double kGradientSlack = 1e-3;
/// By this factor a breach must exceed the noise.
constexpr double kClearly = 20;

std::vector<double> between(ConstSpan a, ConstSpan b, double t) {
  std::vector<double> x(a.size());
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = a[i] + t * (b[i] - a[i]);
  return x;
}

std::vector<double> difference(ConstSpan b, ConstSpan a) {
  std::vector<double> d(b.begin(), b.end());
  add_scaled(-1, a, d);
  return d;
}

double lower_median(std::vector<double> x) {
  if (x.empty()) return 0;
  std::ranges::sort(x);
  return x[(x.size() - 1) / 2];
}

/// The rounding in a value, which shows by its digits whether it was computed in single precision.
double rounding_of(double value) {
  const bool is_single = std::abs(value) < 1e38 && static_cast<float>(value) == value;
  return std::abs(value) * (is_single ? 1e-7 : 1e-15);
}

/// Scattered weights, of which `share` goes to one corner.
std::vector<double> weights_near(std::size_t corner, double share, std::size_t corners,
                                 std::size_t stream) {
  std::vector<double> weights(corners);
  double sum = 0;
  for (std::size_t k = 0; k < corners; ++k) sum += weights[k] = 0.1 + scattered(stream, k);
  scale((1 - share) / sum, weights);
  weights[corner % corners] += share;
  return weights;
}

}  // namespace

FunctionCheck::FunctionCheck(std::string name, const Function& function, Survey& survey)
    : name_(std::move(name)), function_(function), survey_(survey) {}

void FunctionCheck::check_all() {
  if (is_noisy()) return;
  const std::size_t corners = survey_.corners().size();
  check_overwrites(survey_.mix(weights_near(0, 0, corners, 100)));
  for (std::size_t k = 0; k < 3; ++k) {
    check_gradient(survey_.mix(weights_near(3 * k + 1, 0.6, corners, 101 + k)),
                   survey_.mix(weights_near(3 * k + 2, 0.4, corners, 111 + k)));
  }
  check_pairs();
  check_least_curved();
}

void FunctionCheck::suspect(ConstSpan a, ConstSpan b, double excess) {
  if (!(excess > 4 * excused_) || is_noisy()) return;
  check_segment(a, b);
  excused_ = excess;
}

double FunctionCheck::resolution(ConstSpan a, ConstSpan b) {
  return kClearly * noise(a, b) + 1e-6 * overview().variation;
}

double FunctionCheck::value(ConstSpan x) const try {
  return function_.value(x);
} catch (const CallbackError&) {
  throw;
} catch (const std::exception&) {
  return std::numeric_limits<double>::quiet_NaN();
}

std::optional<FunctionCheck::Sample> FunctionCheck::sample(ConstSpan x, double filling) const try {
  Sample sample{function_.value(x), std::vector<double>(x.size(), filling)};
  function_.gradient(x, sample.gradient);
  if (!std::isfinite(sample.value + dot(sample.gradient, x))) return std::nullopt;
  return sample;
} catch (const CallbackError&) {
  throw;
} catch (const std::exception&) {
  return std::nullopt;
}

const FunctionCheck::Overview& FunctionCheck::overview() {
  if (overview_) return *overview_;
  const std::vector<Atom>& corners = survey_.corners();
  Overview& all = overview_.emplace(Overview());
  std::vector<std::vector<double>> scores;
  std::vector<double> steepness;
  for (std::size_t k = 0; k < corners.size(); ++k) {
    // Off the boundary, and unevenly so, as several corners may be one vertex.
    std::vector<double> weights = weights_near(k, 0.98 - 0.06 * double(k), corners.size(), k);
    const std::optional<Sample> found = sample(survey_.mix(weights));
    if (!found) continue;
    all.weights.push_back(std::move(weights));
    all.values.push_back(found->value);
    steepness.push_back(largest_magnitude(found->gradient));
    std::vector<double>& row = scores.emplace_back();
    for (const Atom& corner : corners) row.push_back(dot(corner, found->gradient));
  }
  std::vector<double> distances;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    std::vector<double>& row = all.products.emplace_back();
    for (const std::vector<double>& weights : all.weights) row.push_back(dot(scores[i], weights));
    for (std::size_t j = 0; j < i; ++j)
      distances.push_back(std::abs(all.values[i] - all.values[j]));
  }
  all.steepness = lower_median(steepness);
  all.variation = lower_median(distances);
  return all;
}

/// The overview's other points come between the two calls, as a function may remember its last one.
bool FunctionCheck::is_noisy() {
  if (is_noisy_) return *is_noisy_;
  const std::vector<double> x = survey_.mix(weights_near(0, 0, survey_.corners().size(), 100));
  const std::optional<Sample> first = sample(x);
  const Overview& all = overview();
  const std::optional<Sample> again = sample(x);
  is_noisy_ = false;
  if (!first || !again) return false;
  // A sum that threads share, or a solver with a warm start, may differ in its last digits.
  const double in_value = std::abs(again->value - first->value);
  const double in_gradient = largest_magnitude(difference(again->gradient, first->gradient));
  const bool value_varies = in_value > 100 * rounding_of(first->value) + 1e-9 * all.variation;
  is_noisy_ = value_varies || in_gradient > 100 * rounding_of(largest_magnitude(first->gradient)) +
                                                1e-9 * all.steepness;
  if (!*is_noisy_) return false;
  survey_.note({fmt::format("{} is noisy: two calls at one point gave {} that differ by {:.3g}, so "
                            "the run's numbers cannot be trusted or repeated; draw any random "
                            "numbers once, from the seed, outside the function",
                            name_, value_varies ? "values" : "gradients",
                            value_varies ? in_value : in_gradient),
                flag::kNoisy});
  return true;
}

void FunctionCheck::check_overwrites(ConstSpan x) const {
  const std::optional<Sample> clean = sample(x);
  if (!clean) return;
  const double filling = 1e3 * largest_magnitude(clean->gradient);
  const std::optional<Sample> dirty = sample(x, filling);
  for (std::size_t i = 0; dirty && i < x.size(); ++i) {
    // An entry that is left alone counts as zero.
    if (clean->gradient[i] == 0 || std::abs(dirty->gradient[i]) < filling / 2) continue;
    throw std::runtime_error(fmt::format(
        "the gradient of {} depends on what `out` held before: it must set each entry with =, and "
        "not add to it with +=",
        name_));
  }
}

void FunctionCheck::check_gradient(ConstSpan from, ConstSpan toward) {
  const std::vector<double> to = between(from, toward, kShort);
  const std::optional<Sample> first = sample(from);
  const std::optional<Sample> last = sample(to);
  if (!first || !last) return;
  const std::vector<double> d = difference(to, from);
  const double rise = last->value - first->value;
  const auto [least, most] = std::minmax({dot(first->gradient, d), dot(last->gradient, d)});
  const double breach = std::max(least - rise, rise - most) - (most - least);
  if (breach <= kGradientSlack * slope_size(*first, d)) return;
  if (!(breach > kClearly * noise(from, toward))) return;

  const double slope = (least + most) / 2;
  const double ratio = slope / rise;
  const char* cause = std::abs(ratio + 1) < 0.05     ? "its sign seems to be wrong"
                      : std::abs(ratio - 2) < 0.05   ? "it seems to be doubled"
                      : std::abs(ratio - 0.5) < 0.02 ? "it seems to lack a factor of 2"
                                                     : "look for a missing term or a wrong factor";
  const double length = std::sqrt(dot(d, d));
  throw std::runtime_error(
      fmt::format("the gradient of {0} does not match its values: along one direction it gives the "
                  "slope {1:.6g}, and the values of {0} give {2:.6g}; {3}",
                  name_, slope / length, rise / length, cause));
}

/// Each point's tangent must lie below the other values.
void FunctionCheck::check_pairs() {
  const Overview& all = overview();
  double worst = 1e-9 * all.variation;
  std::optional<std::pair<std::size_t, std::size_t>> pair;
  for (std::size_t i = 0; i < all.values.size(); ++i) {
    for (std::size_t j = 0; j < all.values.size(); ++j) {
      const double breach =
          (all.products[i][j] - all.products[i][i]) - (all.values[j] - all.values[i]);
      if (breach <= worst) continue;
      worst = breach;
      pair = {i, j};
    }
  }
  if (!pair) return;
  check_segment(survey_.mix(all.weights[pair->first]), survey_.mix(all.weights[pair->second]));
}

/// Negative curvature can hide between the pairs. Taking the gradients' differences for a Hessian,
/// conjugate directions find it wherever it is in the points' span.
void FunctionCheck::check_least_curved() {
  const Overview& all = overview();
  const std::size_t m = all.values.size();
  const auto curvature = [&](ConstSpan u, ConstSpan v) {
    return sum_terms(m, [&](std::size_t i) {
      return (u[i] * dot(all.products[i], v) + v[i] * dot(all.products[i], u)) / 2;
    });
  };
  std::vector<std::vector<double>> curved;
  for (std::size_t k = 1; k < m; ++k) {
    std::vector<double> u(m);
    u[0] = -1;
    u[k] = 1;
    const double plain = std::abs(curvature(u, u));
    for (const std::vector<double>& v : curved)
      add_scaled(-curvature(u, v) / curvature(v, v), v, u);
    if (curvature(u, u) > 1e-6 * plain) curved.push_back(u);
    if (!(curvature(u, u) < -1e-6 * plain)) continue;
    // The positive and the negative part of u are two mixtures of the points.
    const double total = sum_terms(m, [&](std::size_t i) { return std::abs(u[i]); }) / 2;
    std::array<std::vector<double>, 2> ends;
    ends.fill(std::vector<double>(all.weights[0].size()));
    for (std::size_t i = 0; i < m; ++i) {
      add_scaled(std::abs(u[i]) / total, all.weights[i], ends[u[i] > 0 ? 1 : 0]);
    }
    check_segment(survey_.mix(ends[0]), survey_.mix(ends[1]));
    return;
  }
}

void FunctionCheck::check_segment(ConstSpan a, ConstSpan b) {
  const std::optional<Sample> first = sample(a);
  const std::optional<Sample> last = sample(b);
  if (!first || !last) return;
  const std::vector<double> d = difference(b, a);
  const double rise = last->value - first->value;
  const double size = std::max(slope_size(*first, d), slope_size(*last, d));
  const double unclear =
      kClearly * (noise(a, b) + rounding_of(first->value) + rounding_of(last->value));

  for (const double t : {0.5, 0.1, 0.9}) {
    const double bulge = value(between(a, b, t)) - first->value - t * rise;
    if (!(bulge > unclear + 1e-6 * size) || !std::isfinite(bulge)) continue;
    throw std::runtime_error(fmt::format(
        "{0} is not convex: between two points of the region it lies {1:.3g} above its chord; add "
        "the same multiple of |x|^2 to f and g until both are convex",
        name_, bulge));
  }
  const double breach = std::max(dot(first->gradient, d) - rise, rise - dot(last->gradient, d));
  if (!(breach > unclear + kGradientSlack * size)) return;
  for (const double t : {0.05, 0.5, 0.9}) check_gradient(between(a, b, t), b);
  throw std::runtime_error(
      fmt::format("{0} lies {1:.3g} below one of its tangents: either the gradient of {0} is wrong "
                  "at some points, such as a kink, or {0} is not convex",
                  name_, breach));
}

/// Where values are too coarse to change along a segment, a longer one shows how coarse.
double FunctionCheck::noise(ConstSpan a, ConstSpan b) {
  std::optional<double> found = roughness(a, b);
  const std::vector<std::vector<double>>& others = overview().weights;
  for (std::size_t k = 0; !found && k < others.size(); ++k) {
    found = roughness(a, survey_.mix(others[k]));
  }
  return found.value_or(rounding_of(value(a)));
}

/// How far the values on a short piece of the segment stray from a parabola; nothing if constant.
std::optional<double> FunctionCheck::roughness(ConstSpan a, ConstSpan b) const {
  constexpr std::array kPlaces{0.0, 0.5, 1.0, 0.093, 0.231, 0.377, 0.641, 0.787, 0.919};
  std::array<double, kPlaces.size()> values{};
  for (const double length : {kShort, 32 * kShort, 1.0}) {
    for (std::size_t k = 0; k < values.size(); ++k) {
      values[k] = value(between(a, b, length * kPlaces[k]));
    }
    if (!std::isfinite(dot(values, kPlaces))) return std::numeric_limits<double>::infinity();
    if (values[0] != values[1] || values[0] != values[2]) break;
    if (length == 1) return std::nullopt;
  }
  const double rise = values[2] - values[0];
  const double sag = 4 * (values[1] - values[0] - rise / 2);
  double most = rounding_of(values[0]);
  for (std::size_t k = 3; k < values.size(); ++k) {
    const double t = kPlaces[k];
    most = std::max(most, std::abs(values[k] - values[0] - t * rise - t * (1 - t) * sag));
  }
  return most;
}

/// The size against which an error in <gradient, d> is judged. Near a minimum a gradient is small
/// and its error is not, so the region's typical gradient counts too.
double FunctionCheck::slope_size(const Sample& sample, ConstSpan d) {
  return std::max(
      {std::abs(dot(sample.gradient, d)),
       std::max(overview().steepness, largest_magnitude(sample.gradient)) * std::sqrt(dot(d, d))});
}

}  // namespace dcsweep
