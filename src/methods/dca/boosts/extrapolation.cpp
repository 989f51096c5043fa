// EX: onward to the first minimum, as far as the region allows or else the active set's weights.
#include <algorithm>

#include "methods/dca/boosts/line.hpp"

namespace dcsweep {
namespace {

/// An extrapolation magnifies the rounding in its direction by as much.
constexpr double kLongestExtrapolation = 1024;

class Extrapolation final : public Boost {
 public:
  double leap(const BoostContext& at) override {
    if (!at.converged) extrapolate(at.run.objective, at.run.region, at.x_t, at.active);
    return 0;
  }

 private:
  static void extrapolate(Objective& objective, const Region& region, ConstSpan x_t,
                          ActiveSet* active) {
    Line line(objective.point(), x_t);
    const double most = active != nullptr
                            ? active->longest_slide(1 + kLongestExtrapolation) - 1
                            : region.longest_step(line.x, line.d, kLongestExtrapolation);
    if (most < 1e-3) return;
    const std::function<double(double)> phi = objective.ray(line.d);
    double reach = 1;
    while (reach < most && phi(reach) < phi(reach / 2)) reach *= 2;
    const double t = best_on_grid(phi, 0, std::min(reach, most));
    if (t == 0) return;
    line.go_to(t, active);
    if (active == nullptr) {
      move_if_sound(objective, region, line.x);
    } else {
      objective.move_to(line.x);
    }
  }
};

}  // namespace

DcaOption extrapolation_boost() {
  return {{{"EX", "boost: go on beyond the subsolver's answer while the objective falls", 0},
           nullptr,
           [](const Variant& v, const Traits& t) {
             return reason_if(
                 !v.has("WS") && !t.region.membership,
                 "EX must know where the region ends, and an oracle does not tell; add WS");
           }},
          make_boost<Extrapolation>,
          ActiveSet::Origin::subproblem};
}

}  // namespace dcsweep
