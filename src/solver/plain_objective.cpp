#include "solver/plain_objective.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

class PlainObjective final : public Objective {
 public:
  PlainObjective(Function f, Function g, std::size_t dimension)
      : Objective(dimension),
        f_(std::move(f)),
        g_(std::move(g)),
        tangent_(dimension),
        d_(dimension),
        trial_(dimension),
        trial_gradient_(dimension) {}

  void move_to(ConstSpan x) override {
    x_.assign(x);
    f_value_ = f_.value(point());
    linearize();
  }

  void linearize() override {
    g_.gradient(point(), tangent_);
    model_gradient(point(), gradient_);
    value_ = f_value_ - g_.value(point());
  }

  void aim(const Direction& direction) override {
    direction_ = direction;
    std::ranges::transform(point(), d_.begin(), [&](double x) { return direction.of_point * x; });
    add_scaled(1, *direction.sparse, d_);
    trial_step_ = kNone;
  }

  double slope(double step) override {
    go_to_trial(step);
    return dot(trial_gradient_, d_);
  }

  double change(double step) override {
    const double f_there = trial_value(step);
    const double difference = f_there - f_value_ - step * dot(tangent_, d_);
    if (std::abs(difference) > 1e-8 * std::abs(f_there) || !std::isfinite(difference)) {
      return difference;
    }
    // Half of the digits have cancelled. The trapezoid rule is good for so small a change.
    return step * (direction_.slope + slope(step)) / 2;
  }

  void advance(double step) override {
    f_value_ = trial_value(step);
    x_.assign(trial_);
    gradient_ = trial_gradient_;
  }

  std::function<double(double)> ray(ConstSpan d) override {
    return [this, d](double t) {
      std::ranges::copy(point(), trial_.begin());
      add_scaled(t, d, trial_);
      return f_.value(trial_) - g_.value(trial_) - value_;
    };
  }

  void transfer(Archive& archive) override {
    Objective::transfer(archive);
    archive(tangent_, f_value_);
  }

 private:
  void model_gradient(ConstSpan x, Span out) const {
    f_.gradient(x, out);
    add_scaled(-1, tangent_, out);
  }

  /// A line search's last trial is usually the step taken, so its evaluations are kept.
  void go_to_trial(double step) {
    if (step == trial_step_) return;
    trial_step_ = step;
    std::ranges::copy(point(), trial_.begin());
    scale(1 + step * direction_.of_point, trial_);
    add_scaled(step, *direction_.sparse, trial_);
    model_gradient(trial_, trial_gradient_);
    trial_value_ = kNone;
  }

  double trial_value(double step) {
    go_to_trial(step);
    if (std::isnan(trial_value_)) trial_value_ = f_.value(trial_);
    return trial_value_;
  }

  Function f_;
  Function g_;
  std::vector<double> tangent_;
  double f_value_ = 0;

  Direction direction_;
  std::vector<double> d_;
  std::vector<double> trial_;
  AlignedVector trial_gradient_;
  double trial_step_ = kNone;
  double trial_value_ = kNone;
};

}  // namespace

std::unique_ptr<Objective> make_plain_objective(Function f, Function g, std::size_t dimension) {
  return std::make_unique<PlainObjective>(std::move(f), std::move(g), dimension);
}

}  // namespace dcsweep
