// BT: to the best point on the segment back to x_t.
#include "methods/dca/boosts/line.hpp"

namespace dcsweep {
namespace {

class SegmentBoost final : public Boost {
 public:
  double leap(const BoostContext& at) override {
    if (at.converged) return 0;
    Objective& objective = at.run.objective;
    Line line(objective.point(), at.x_t);
    if (const double t = best_on_grid(objective.ray(line.d), -1, 0); t != 0) {
      line.go_to(t, at.active);
      objective.move_to(line.x);
    }
    return 0;
  }
};

}  // namespace

DcaOption segment_boost() {
  return {{{"BT", "boost: take the best point between x_t and the subsolver's answer", 0}},
          make_boost<SegmentBoost>,
          ActiveSet::Origin::subproblem};
}

}  // namespace dcsweep
