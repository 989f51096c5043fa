#include "terms/plain_objective.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>
#include <utility>

#include "model/checks/forgiving.hpp"
#include "model/checks/function_check.hpp"
#include "model/checks/kinks.hpp"
#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

/// first + sign * second
Function signed_sum(const Function& first, double sign, const Function& second) {
  return {[=](ConstSpan x) { return first.value(x) + sign * second.value(x); },
          [=, other = std::vector<double>()](ConstSpan x, Span out) mutable {
            first.gradient(x, out);
            other.assign(x.size(), 0.0);
            second.gradient(x, other);
            add_scaled(sign, other, out);
          }};
}

class PlainObjective final : public Objective {
 public:
  PlainObjective(Function f, Function g, std::size_t dimension, Split split, bool is_whole)
      : Objective(dimension),
        given_f_(std::move(f)),
        given_g_(std::move(g)),
        f_(forgiving(given_f_, notice_for("f"))),
        g_(forgiving(given_g_, notice_for("g"))),
        tangent_(dimension),
        d_(dimension),
        trial_(dimension),
        trial_gradient_(dimension),
        is_whole_(is_whole) {
    if (split != Split::none) return;
    abilities_.convex = false;
    f_ = signed_sum(f_, -1, g_);
    g_ = sum_of({});
  }

  void move_to(ConstSpan x) override {
    x_.assign(x);
    f_value_ = f_.value(point());
    x_t_.clear();
    linearize();
  }

  void linearize() override {
    const double g_value = g_.value(point());
    if (g_check_ && abilities_.convex && !x_t_.empty()) check_descent(g_value);
    g_.gradient(point(), tangent_);
    model_gradient(point(), gradient_);
    value_ = f_value_ - g_value;
    g_value_ = g_value;
    x_t_.assign(point().begin(), point().end());
  }

  void aim(const Direction& direction) override {
    direction_ = direction;
    std::ranges::transform(point(), d_.begin(), [&](double x) { return direction.of_point * x; });
    add_scaled(1, *direction.sparse, d_);
    trial_step_ = kNone;
  }

  double slope(double step) override {
    go_to_trial(step);
    if (thorough_ && abilities_.convex &&
        trial_slope_ < direction_.slope - 1e-6 * std::abs(direction_.slope)) {
      f_check_->suspect(point(), trial_, step * (direction_.slope - trial_slope_));
    }
    return trial_slope_;
  }

  double change(double step) override {
    const double f_there = trial_value(step);
    const double difference = f_there - f_value_ - step * dot(tangent_, d_);
    if (!std::isfinite(difference)) return difference;
    // For a convex f it lies between what the slopes at the two ends give.
    const double breach =
        std::max(step * direction_.slope - difference, difference - step * trial_slope_) -
        1e-6 * std::abs(difference);
    const bool is_noise_or_fault = abilities_.convex && breach > 1e-14 * std::abs(f_there);
    if (is_noise_or_fault && f_check_ && (thorough_ || difference > 0 || !is_whole_)) {
      f_check_->suspect(point(), trial_, breach);
    }
    if (std::abs(difference) > 1e-8 * std::abs(f_there) && !is_noise_or_fault) return difference;
    // Half of the digits have cancelled, or all. The trapezoid rule is good for so small a change.
    return step * (direction_.slope + trial_slope_) / 2;
  }

  void advance(double step) override {
    f_value_ = trial_value(step);
    x_.assign(trial_);
    gradient_ = trial_gradient_;
  }

  /// A method that goes by way of other points may well end higher.
  void land_on(ConstSpan y) override {
    Objective::land_on(y);
    x_t_.clear();
  }

  std::function<double(double)> ray(ConstSpan d) override {
    return [this, d](double t) {
      std::ranges::copy(point(), trial_.begin());
      add_scaled(t, d, trial_);
      return f_.value(trial_) - g_.value(trial_) - value_;
    };
  }

  void audit(Survey& survey, bool thorough) override {
    survey_ = &survey;
    f_check_.emplace("f", given_f_, survey);
    g_check_.emplace("g", given_g_, survey);
    thorough_ = thorough;
    if (!thorough) return;
    f_check_->check_all();
    g_check_->check_all();
  }

  bool finds_kink(const Atom& vertex) override {
    return has_kink(given_f_, point(), to_dense(vertex, point().size()));
  }

  void transfer(Archive& archive) override {
    Objective::transfer(archive);
    archive(tangent_, f_value_);
  }

 private:
  NonFiniteNotice notice_for(const char* part) {
    return [this, part](bool of_gradient) {
      if (survey_ != nullptr) survey_->note_non_finite(part, of_gradient);
    };
  }

  /// The steps have lowered the model, which lies above phi if g lies above its tangent.
  void check_descent(double g_value) {
    const double rise = f_value_ - g_value - value_;
    if (!thorough_ && is_whole_ && !(rise > 0)) return;
    const double along_tangent =
        sum_terms(x_t_.size(), [&](std::size_t i) { return tangent_[i] * (point()[i] - x_t_[i]); });
    const double breach = along_tangent - (g_value - g_value_);
    if (breach > 1e-14 * std::abs(g_value)) g_check_->suspect(x_t_, point(), breach);
    if (!is_whole_ || !(rise > std::max(4 * excused_rise_, 1e-14 * std::abs(f_value_)))) return;
    f_check_->suspect(x_t_, point(), rise);
    if (rise > f_check_->resolution(x_t_, point()) + g_check_->resolution(x_t_, point())) {
      throw std::runtime_error(
          fmt::format("the objective rose by {:.3g} in one iteration, which cannot happen if f and "
                      "g are convex "
                      "and the gradient of each matches its values; look at {} first",
                      rise, breach > rise / 2 ? "g" : "f"));
    }
    excused_rise_ = rise;
  }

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
    trial_slope_ = dot(trial_gradient_, d_);
    trial_value_ = kNone;
  }

  double trial_value(double step) {
    go_to_trial(step);
    if (std::isnan(trial_value_)) trial_value_ = f_.value(trial_);
    return trial_value_;
  }

  Function given_f_;
  Function given_g_;
  Function f_;
  Function g_;
  std::vector<double> tangent_;
  double f_value_ = 0;

  /// These change no step, so no checkpoint holds them.
  Survey* survey_ = nullptr;
  std::optional<FunctionCheck> f_check_;
  std::optional<FunctionCheck> g_check_;
  bool thorough_ = false;
  std::vector<double> x_t_;
  double g_value_ = 0;
  double excused_rise_ = 0;

  Direction direction_;
  std::vector<double> d_;
  std::vector<double> trial_;
  AlignedVector trial_gradient_;
  double trial_step_ = kNone;
  double trial_slope_ = 0;
  double trial_value_ = kNone;
  bool is_whole_;
};

}  // namespace

std::unique_ptr<Objective> make_plain_objective(Function f, Function g, std::size_t dimension,
                                                Split split, bool is_whole) {
  return std::make_unique<PlainObjective>(std::move(f), std::move(g), dimension, split, is_whole);
}

Function sum_of(std::vector<Function> parts) {
  if (parts.empty()) {
    return {[](ConstSpan) { return 0.0; },
            [](ConstSpan, Span out) { std::ranges::fill(out, 0.0); }};
  }
  Function sum = std::move(parts.front());
  for (const Function& part : std::span(parts).subspan(1)) sum = signed_sum(sum, 1, part);
  return sum;
}

}  // namespace dcsweep
