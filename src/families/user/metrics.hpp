// Metrics that a program defines for any family.
#pragma once

#include "base/registry.hpp"
#include "dcsweep/define.hpp"

namespace dcsweep {

struct MetricKind : Definition {
  std::vector<std::string> families;
  decltype(MetricType::measure) measure;
};

Registry<MetricKind>& metric_kinds();

/// Those that apply to a family, by name.
std::vector<const MetricKind*> metrics_of(const std::string& family);

}  // namespace dcsweep
