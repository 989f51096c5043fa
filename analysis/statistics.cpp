#include "analysis/statistics.hpp"

#include <algorithm>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <cmath>
#include <limits>
#include <numeric>

namespace dcsweep::analysis {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

/// Interpolates linearly between the sorted values.
double quantile(const std::vector<double>& sorted, double share) {
  const double place = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], place - below);
}

}  // namespace

double shifted_geometric_mean(std::span<const double> values, double shift) {
  if (values.empty()) return kNaN;
  // log1p keeps the digits of times that are far below the shift.
  double sum = 0;
  for (const double value : values) sum += shift > 0 ? std::log1p(value / shift) : std::log(value);
  const double level = sum / static_cast<double>(values.size());
  // The clamp makes the mean of equal values exact.
  const auto [least, most] = std::ranges::minmax(values);
  return std::clamp(shift > 0 ? shift * std::expm1(level) : std::exp(level), least, most);
}

double mean(std::span<const double> values) {
  if (values.empty()) return kNaN;
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double median(std::vector<double> values) {
  if (values.empty()) return kNaN;
  std::ranges::sort(values);
  return quantile(values, 0.5);
}

std::vector<std::vector<Step>> performance_profiles(std::span<const double> costs,
                                                    std::size_t width) {
  std::vector<std::vector<Step>> profiles(width);
  if (costs.empty()) return profiles;
  const std::size_t problems = costs.size() / width;
  std::vector<std::vector<double>> ratios(width);
  for (std::size_t problem = 0; problem < problems; ++problem) {
    const auto row = costs.subspan(problem * width, width);
    const double best = std::ranges::min(row);
    for (std::size_t solver = 0; solver < width; ++solver) {
      if (std::isfinite(row[solver])) ratios[solver].push_back(row[solver] / best);
    }
  }
  for (std::size_t solver = 0; solver < width; ++solver) {
    std::ranges::sort(ratios[solver]);
    std::vector<Step>& steps = profiles[solver] = {Step{}};
    double solved = 0;
    for (const double ratio : ratios[solver]) {
      if (ratio > steps.back().ratio) steps.push_back({ratio, 0});
      steps.back().fraction = ++solved / static_cast<double>(problems);
    }
  }
  return profiles;
}

Interval bootstrap_mean(std::span<const double> values, std::uint64_t seed) {
  constexpr std::size_t kResamples = 2000;
  constexpr std::size_t kMostToResample = 1000;
  const double centre = mean(values);
  const auto count = static_cast<double>(values.size());
  if (values.size() < 2) return {centre, kNaN, kNaN};
  if (values.size() > kMostToResample) {
    // By now the resampled means are normal, and their variance is known without drawing them.
    double squares = 0;
    for (const double value : values) squares += (value - centre) * (value - centre);
    const double reach = 1.959963984540054 * std::sqrt(squares) / count;
    return {centre, centre - reach, centre + reach};
  }
  boost::random::mt19937_64 engine(seed);
  const boost::random::uniform_int_distribution<std::size_t> pick(0, values.size() - 1);
  std::vector<double> means(kResamples);
  for (double& resampled : means) {
    for (std::size_t i = 0; i < values.size(); ++i) resampled += values[pick(engine)];
    resampled /= count;
  }
  std::ranges::sort(means);
  return {centre, quantile(means, 0.025), quantile(means, 0.975)};
}

}  // namespace dcsweep::analysis
