// ACC: linearise g at y = x + beta (x - x-), if y is feasible and no higher than the highest of the
// last few iterates.
#include <algorithm>

#include "methods/dca/boosts/line.hpp"
#include "methods/momentum.hpp"
#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

class Acceleration final : public Boost {
 public:
  explicit Acceleration(double memory) : memory_(static_cast<std::size_t>(memory)) {}

  void lead(const BoostContext& at) override {
    Objective& objective = at.run.objective;
    if (values_.size() == memory_) values_.erase(values_.begin());
    values_.push_back(objective.value());
    const double beta = momentum_.next();
    Line line(objective.point(), previous_.empty() ? objective.point() : previous_);
    previous_ = line.x;
    const bool goes = beta > 0 && is_feasible(at, line, beta) &&
                      objective.ray(line.d)(beta) <= std::ranges::max(values_) - objective.value();
    if (at.active != nullptr) at.active->leap(goes ? 1 + beta : 1);
    if (!goes) return;
    if (at.active != nullptr) {
      at.active->write_point(line.x);
    } else {
      add_scaled(beta, line.d, line.x);
      at.run.region.repair(line.x);
    }
    objective.move_to(line.x);
  }

  void transfer(Archive& archive) override { archive(momentum_, values_, previous_); }

 private:
  /// A carried active set must be able to follow.
  static bool is_feasible(const BoostContext& at, const Line& line, double beta) {
    if (at.active != nullptr) return at.active->longest_slide(1 + beta) >= 1 + beta;
    return at.run.region.longest_step(line.x, line.d, beta) >= beta;
  }

  std::size_t memory_;
  Momentum momentum_;
  std::vector<double> values_;
  std::vector<double> previous_;
};

}  // namespace

DcaOption acceleration_boost() {
  return {{{"ACC",
            "acceleration: linearise g at an extrapolated point, where that is feasible and low",
            1,
            {count_parameter("memory", 5, "ACC may rise to the highest of so many last iterates",
                             1e6)}},
           nullptr,
           [](const Variant& v, const Traits& t) {
             return reason_if(
                 !v.has("WS") && !t.region.membership,
                 "ACC must know where the region ends, and an oracle does not tell; add WS");
           }},
          [](const Variant& v) -> std::unique_ptr<Boost> {
            return std::make_unique<Acceleration>(v.number("memory"));
          },
          ActiveSet::Origin::last_leap};
}

}  // namespace dcsweep
