#include "driver/recheck.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "methods/frank_wolfe/line_search.hpp"
#include "methods/method.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {

Recomputed recompute(const Instance& instance, ConstSpan point) {
  if (point.size() != instance.dimension()) {
    throw InputError(fmt::format("the point has {} entries, and {} has {} variables", point.size(),
                                 instance.info().name, instance.dimension()));
  }
  const Evaluation phi = instance.evaluate(point);
  const std::unique_ptr<Region> region = instance.region();
  Recomputed found{region->violation(point), phi.value, std::numeric_limits<double>::quiet_NaN()};
  const auto weighed = [&](ConstSpan x) {
    return sum_terms(x.size(),
                     [&](std::size_t i) { return phi.gradient_sizes[i] * std::abs(x[i]); });
  };
  found.scale = phi.value_size + weighed(point);
  if (!std::isfinite(dot(phi.gradient, point))) return found;
  Atom vertex;
  region->minimize(phi.gradient, vertex);
  const double least = dot(vertex, phi.gradient);
  found.stationarity = dot(phi.gradient, point) - region->least_value(phi.gradient).value_or(least);
  found.stationarity_scale = weighed(point) + weighed(to_dense(vertex, point.size()));
  // Where rounding decides between vertices, the run's may have been any, and an oracle's own sums,
  // such as an assignment's prices, run over all entries. The vertices that weigh most bound both,
  // whatever the variables' units. A user's oracle is spared directions that no run would give it.
  if (!region->is_built_in()) {
    const double length =
        sum_terms(point.size(), [&](std::size_t i) { return std::abs(point[i]); });
    found.stationarity_scale += 1e-4 * std::ranges::max(phi.gradient_sizes) * length;
    return found;
  }
  std::vector<double> direction = phi.gradient_sizes;
  for (int side = 0; side < 2; ++side, scale(-1, direction)) {
    region->minimize(direction, vertex);
    found.stationarity_scale += 1e-2 * weighed(to_dense(vertex, point.size()));
  }
  return found;
}

double least_dc_gap(const Instance& instance, const Variant& variant, ConstSpan point) {
  const std::unique_ptr<Objective> objective = objective_for(instance, variant);
  const std::unique_ptr<Region> region = instance.region();
  objective->move_to(point);
  Atom vertex;
  region->minimize(objective->gradient(), vertex);
  const double gap = region->gap(objective->gradient(), objective->sparse_point(), vertex);
  if (!(gap > 0)) return 0;
  const Direction direction{.sparse = &vertex, .of_point = -1, .slope = -gap};
  objective->aim(direction);
  return -LineSearch().step(*objective, direction, 1, 0).change;
}

}  // namespace dcsweep
