// The numbers by which runs are compared.
#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "store/run.hpp"

namespace dcsweep::analysis {

/// A cost: what profiles and speed-ups compare.
struct Metric {
  std::string_view key;
  std::string_view title;
  /// Ratios raise smaller costs to this, which keeps a cost of zero comparable.
  double floor;
};

constexpr std::array<Metric, 3> kMetrics{
    {{"iterations", "iterations", 1}, {"seconds", "seconds", 1e-9}, {"lmo_calls", "LMO calls", 1}}};

/// In the order of kMetrics.
using Costs = std::array<double, kMetrics.size()>;

// Indices into Dataset::measures: the costs, the columns that every row has, the gap to the best
// known value, and then the runs' named metrics.
constexpr std::size_t kSeconds = 1, kValue = 3, kRoundedValue = 4, kObjective = 5, kCpuSeconds = 8,
                      kQapCost = 9, kPolishedCost = 10, kGapPercent = 11, kFirstNamed = 12;

struct Measure {
  std::string key, title;
  /// By Record::id. Costs and gaps are not kept here.
  std::vector<double> values{};

  [[nodiscard]] double at(std::size_t id) const {
    return id < values.size() ? values[id] : Run::kNone;
  }
  void set(std::size_t id, double value);
};

/// Those before kFirstNamed.
std::vector<Measure> standard_measures();

/// For a measure from kValue up to kGapPercent.
double Run::* stored_field(std::size_t measure);

}  // namespace dcsweep::analysis
