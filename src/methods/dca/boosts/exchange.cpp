// SWAP: leaves a local minimum's valley by a symmetry of the region.
#include <algorithm>
#include <cmath>

#include "methods/dca/boosts/line.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// In one DCA iteration, so that the run stays quick to stop.
constexpr int kMostExchanges = 4;

class CoordinateExchange final : public Boost {
 public:
  /// Exchanges a few times, while that gains more than the subproblem could.
  double leap(const BoostContext& at) override {
    Objective& objective = at.run.objective;
    const double before = objective.value();
    const double least_gain = std::max({at.dc_gap, at.run.tolerance, 1e-12 * std::abs(before)});
    const bool with_signs = at.run.region.abilities().signed_symmetry;
    for (int count = 0; count < kMostExchanges; ++count) {
      x_.assign(objective.point().begin(), objective.point().end());
      if (!(objective.abilities().best_exchange(with_signs, x_) < -least_gain)) break;
      if (!objective.abilities().quadratic) {
        std::vector<double> d = x_;
        add_scaled(-1, objective.point(), d);
        if (!(objective.ray(d)(1) < -least_gain)) break;
      }
      objective.move_to(x_);
    }
    return before - objective.value();
  }

 private:
  std::vector<double> x_;
};

const char* lacks_exchanges(const Variant& /*variant*/, const Traits& instance) {
  if (!instance.hessian) return "SWAP needs the Hessian that a built-in family or a quadratic has";
  return reason_if(
      !instance.exchanges,
      "SWAP needs dense data, and a built-in region that treats all coordinates alike");
}

}  // namespace

DcaOption exchange_boost() {
  return {
      {{"SWAP",
        "boost: exchange two coordinates, or rows of a matrix, where that beats the subproblem", 0},
       cannot_carry_atoms,
       lacks_exchanges},
      make_boost<CoordinateExchange>};
}

}  // namespace dcsweep
