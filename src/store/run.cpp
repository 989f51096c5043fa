#include "store/run.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace dcsweep {

double Run::percent_gap(double found) const {
  return 100 * (maximises() ? best_known - found : found - best_known) / std::abs(best_known);
}

void complete_format_1(Run& run) {
  run.start_seed = run.seed;
  if (run.status == Status::failed) return;
  run.rounded_value = std::isnan(run.qap_cost) ? run.objective : run.qap_cost;
  run.value = std::isnan(run.polished_cost) ? run.rounded_value : run.polished_cost;
}

bool add_swept_values(const std::vector<NamedValue>& from, std::vector<NamedValue>& to) {
  const auto key = [](const NamedValue& value) { return std::tie(value.role, value.name); };
  const std::size_t before = to.size();
  for (const NamedValue& value : from) {
    if (!value.is_setting()) continue;
    const auto place = std::ranges::lower_bound(to, key(value), {}, key);
    if (place == to.end() || key(*place) != key(value)) to.insert(place, value);
  }
  return to.size() > before;
}

}  // namespace dcsweep
