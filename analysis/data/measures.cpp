#include "analysis/data/measures.hpp"

#include <cmath>

namespace dcsweep::analysis {
namespace {

struct StoredMeasure {
  const char *key, *title;
  double Run::* field;
};

constexpr std::array<StoredMeasure, kGapPercent - kValue> kStoredMeasures{
    {{"value", "value", &Run::value},
     {"rounded_value", "value before polishing", &Run::rounded_value},
     {"objective", "objective", &Run::objective},
     {"dc_gap", "DC gap", &Run::dc_gap},
     {"stationarity", "stationarity", &Run::stationarity},
     {"cpu_seconds", "CPU seconds", &Run::cpu_seconds},
     {"qap_cost", "rounded cost", &Run::qap_cost},
     {"polished_cost", "polished cost", &Run::polished_cost}}};

}  // namespace

void Measure::set(std::size_t id, double value) {
  if (std::isnan(value)) return;
  if (id >= values.size()) values.resize(id + 1, Run::kNone);
  values[id] = value;
}

std::vector<Measure> standard_measures() {
  std::vector<Measure> measures;
  measures.reserve(kFirstNamed);
  for (const Metric& cost : kMetrics)
    measures.push_back({std::string(cost.key), std::string(cost.title)});
  for (const StoredMeasure& stored : kStoredMeasures)
    measures.push_back({stored.key, stored.title});
  measures.push_back({"gap_percent", "gap to the best known (%)"});
  return measures;
}

double Run::* stored_field(std::size_t measure) {
  return kStoredMeasures.at(measure - kValue).field;
}

}  // namespace dcsweep::analysis
