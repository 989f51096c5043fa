// The formulas behind the tables and profiles, on plain numbers.
#pragma once

#include <span>
#include <vector>

namespace dcsweep::analysis {

/// exp(mean(log(value + shift))) - shift. Here and below, NaN if there are no values.
double shifted_geometric_mean(std::span<const double> values, double shift);

double mean(std::span<const double> values);
double median(std::vector<double> values);

/// Interpolates linearly between the sorted values; `share` is from 0 to 1.
double quantile(std::span<const double> sorted, double share);

/// The median, and the quantiles between which the middle `share` of the values lies.
struct Band {
  double low = 0, median = 0, high = 0;
};

Band band_of(std::vector<double> values, double share);

/// A step of a profile: this fraction of the problems has at most this ratio, or this cost.
struct Step {
  double ratio = 1;
  double fraction = 0;

  bool operator==(const Step&) const = default;
};

/// The share of `problems` whose cost is at most each of these costs.
std::vector<Step> cumulative_steps(std::vector<double> costs, std::size_t problems);

/// Dolan and Moré's profile of each of `width` solvers. `costs` holds a row for each problem, with
/// positive numbers, or infinity where the solver did not solve it. Each profile starts at ratio 1.
std::vector<std::vector<Step>> performance_profiles(std::span<const double> costs,
                                                    std::size_t width);

struct Interval {
  double estimate = 0, low = 0, high = 0;
};

/// The natural logarithms of two costs of one problem.
struct LogPair {
  double baseline = 0, variant = 0;
};

/// The mean of baseline - variant, with its 95% confidence interval; the bounds are NaN for a
/// single pair.
Interval mean_log_ratio(std::span<const LogPair> pairs);

}  // namespace dcsweep::analysis
