#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"
#include "regions/face.hpp"

namespace dcsweep {
namespace {

/// Within one orthant, |x|_1 is the linear function <signs, x>.
class BudgetFace final : public Face {
 public:
  BudgetFace(const Budget& set, ConstSpan x) : set_(set), room_(set.budget) {
    const bool has_budget = std::isfinite(set.budget);
    double used = 0;
    for (std::uint32_t i = 0; i < x.size(); ++i) {
      if (x[i] == 0 && has_budget) continue;
      used += std::abs(x[i]);
      if (x[i] <= set.lower || x[i] >= set.upper) {
        room_ -= std::abs(x[i]);
      } else {
        coordinates_.push_back(i);
        signs_.push_back(x[i] < 0 ? -1 : 1);
      }
    }
    tight_ = set.exact || used >= set.budget * (1 - 1e-12);
  }

  void project(Span d) override {
    if (tight_ && !d.empty())
      add_scaled(-dot(signs_, d) / static_cast<double>(d.size()), signs_, d);
  }

  Obstacle first_obstacle(ConstSpan x, ConstSpan d) const override {
    Obstacle first;
    for (std::size_t k = 0; k < d.size(); ++k) {
      if (d[k] == 0) continue;
      const double bound = bound_toward(k, d[k]);
      const double step = std::max((bound - x[k]) / d[k], 0.0);
      if (step < first.step) first = {step, k, bound};
    }
    if (const double rate = dot(signs_, d); !tight_ && rate > 0) {
      const double step = std::max((room_ - dot(signs_, x)) / rate, 0.0);
      if (step < first.step) first = {step, d.size(), 0};
    }
    return first;
  }

  bool shrink(const Obstacle& obstacle) override {
    if (obstacle.entry == signs_.size()) {
      tight_ = true;
    } else {
      room_ -= std::abs(obstacle.bound);
      coordinates_.erase(coordinates_.begin() + obstacle.entry);
      signs_.erase(signs_.begin() + obstacle.entry);
    }
    return true;
  }

 private:
  double bound_toward(std::size_t k, double direction) const {
    if (std::isfinite(set_.budget) && direction * signs_[k] < 0) return 0;
    return direction > 0 ? set_.upper : set_.lower;
  }

  Budget set_;
  /// The budget that the fixed coordinates leave.
  double room_;
  bool tight_ = false;
  std::vector<double> signs_;
};

}  // namespace

std::unique_ptr<Face> make_budget_face(const Budget& set, ConstSpan x) {
  return std::make_unique<BudgetFace>(set, x);
}

}  // namespace dcsweep
