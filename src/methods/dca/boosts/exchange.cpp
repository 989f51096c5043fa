#include "methods/dca/boosts/exchange.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// In one DCA iteration, so that the run stays quick to stop.
constexpr int kMostExchanges = 4;

}  // namespace

double exchange_coordinates(Objective& objective, const Region& region, double least_gain) {
  least_gain = std::max(least_gain, 1e-12 * std::abs(objective.value()));
  const double before = objective.value();
  std::vector<double> x;
  for (int count = 0; count < kMostExchanges; ++count) {
    x.assign(objective.point().begin(), objective.point().end());
    if (!(objective.best_exchange(region.features().signed_symmetry, x) < -least_gain)) break;
    if (!objective.is_quadratic()) {
      std::vector<double> d = x;
      add_scaled(-1, objective.point(), d);
      if (!(objective.ray(d)(1) < -least_gain)) break;
    }
    objective.move_to(x);
  }
  return before - objective.value();
}

}  // namespace dcsweep
