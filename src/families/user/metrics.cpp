#include "families/user/metrics.hpp"

#include <utility>

namespace dcsweep {

Registry<MetricKind>& metric_kinds() {
  static Registry<MetricKind> all("metric", {});
  return all;
}

std::vector<const MetricKind*> metrics_of(const std::string& family) {
  std::vector<const MetricKind*> found;
  for (const MetricKind* metric : metric_kinds().all()) {
    if (metric->families.empty() ||
        std::ranges::count(metric->families, to_lower(family), to_lower) > 0) {
      found.push_back(metric);
    }
  }
  std::ranges::sort(found, {}, &MetricKind::name);
  return found;
}

void define_metric(MetricType metric) {
  if (!metric.measure) throw InputError("the metric " + metric.name + " needs a function");
  metric_kinds().add_users(
      {users_definition(metric, {}), std::move(metric.families), std::move(metric.measure)});
}

}  // namespace dcsweep
