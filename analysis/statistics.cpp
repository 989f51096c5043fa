#include "analysis/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <limits>
#include <numeric>

namespace dcsweep::analysis {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

}  // namespace

double quantile(std::span<const double> sorted, double share) {
  if (sorted.empty()) return kNaN;
  const double place = share * static_cast<double>(sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  const double part = place - static_cast<double>(below);
  if (part == 0) return sorted[below];
  return std::isinf(sorted[below + 1]) ? sorted[below + 1]
                                       : std::lerp(sorted[below], sorted[below + 1], part);
}

Band band_of(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return {quantile(values, (1 - share) / 2), quantile(values, 0.5),
          quantile(values, (1 + share) / 2)};
}

std::vector<Step> cumulative_steps(std::vector<double> costs, std::size_t problems) {
  std::ranges::sort(costs);
  std::vector<Step> steps;
  double solved = 0;
  for (const double cost : costs) {
    if (steps.empty() || cost > steps.back().ratio) steps.push_back({cost, 0});
    steps.back().fraction = ++solved / static_cast<double>(problems);
  }
  return steps;
}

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

double median(std::vector<double> values) { return band_of(std::move(values), 0).median; }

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
    std::vector<Step>& steps = profiles[solver] =
        cumulative_steps(std::move(ratios[solver]), problems);
    if (steps.empty() || steps.front().ratio > 1) steps.insert(steps.begin(), Step{});
  }
  return profiles;
}

Interval mean_log_ratio(std::span<const LogPair> pairs) {
  std::vector<double> values(pairs.size());
  std::ranges::transform(pairs, values.begin(),
                         [](const LogPair& pair) { return pair.baseline - pair.variant; });
  const double centre = mean(values);
  if (values.size() < 2) return {centre, kNaN, kNaN};
  // Costs come in lumps: many ties, and now and then a run that is far longer. A few pairs often
  // fall in one lump, where Student's interval alone covers far less than it says. So the squares
  // start with that of a pair not yet seen, which lies the further out the more the costs vary. The
  // constants are from simulation on the study's variants; the term fades as pairs are added.
  const auto range = [&](double LogPair::* side) {
    const auto [least, most] = std::ranges::minmax(pairs, {}, side);
    return most.*side - least.*side;
  };
  const double unseen =
      std::clamp(2 * std::max(range(&LogPair::baseline), range(&LogPair::variant)), 0.3, 2.5);
  const auto count = static_cast<double>(values.size());
  double squares = unseen * unseen;
  for (const double value : values) squares += (value - centre) * (value - centre);
  const double t = boost::math::quantile(boost::math::students_t(count - 1), 0.975);
  const double reach = t * std::sqrt(squares / (count - 1) / count);
  return {centre, centre - reach, centre + reach};
}

}  // namespace dcsweep::analysis
