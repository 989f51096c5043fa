#include "terms/lipschitz_split.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// The model is phi's tangent at x_t plus L |y - x_t|^2 / 2, so a step needs nothing of phi.
class LipschitzSplit final : public Objective {
 public:
  LipschitzSplit(const Instance& instance, double given)
      : Objective(instance.dimension()),
        instance_(instance),
        phi_(instance.objective(Split::own)),
        is_given_(given > 0),
        constant_(is_given_ ? given : -1) {
    abilities_ = phi_->abilities();
    abilities_.model_hessian = [this](const Atom& d, Span out) {
      std::ranges::fill(out, 0.0);
      add_scaled(constant_, d, out);
    };
  }

  void move_to(ConstSpan x) override {
    if (constant_ < 0) constant_ = instance_.smoothness();
    phi_->move_to(x);
    x_.assign(x);
    std::ranges::copy(phi_->gradient(), gradient_.begin());
    value_ = phi_->value();
  }

  void linearize() override {
    const double before = value_;
    move_to(point());
    if (!is_given_ || value_ <= before) return;
    const double size = sum_terms(
        gradient_.size(), [&](std::size_t i) { return std::abs(gradient_[i] * point()[i]); });
    if (value_ - before <= 1e-5 * (std::abs(before) + size)) return;
    throw std::runtime_error(fmt::format(
        "the objective rose by {:.3g} in one iteration: lipschitz = {} is too small for this split",
        value_ - before, constant_));
  }

  void aim(const Direction& direction) override {
    direction_ = direction;
    curvature_ = constant_ * squared_length(direction, x_);
  }

  double slope(double step) override { return direction_.slope + step * curvature_; }
  double change(double step) override { return step * (direction_.slope + step * curvature_ / 2); }

  void advance(double step) override {
    if (direction_.of_point != 0)
      add_scaled(step * constant_ * direction_.of_point, point(), gradient_);
    add_scaled(step * constant_, *direction_.sparse, gradient_);
    x_.update(1 + step * direction_.of_point, step, *direction_.sparse);
  }

  std::function<double(double)> ray(ConstSpan d) override { return phi_->ray(d); }
  void audit(Survey& survey, bool thorough) override { phi_->audit(survey, thorough); }

  bool finds_kink(const Atom& vertex) override { return phi_->finds_kink(vertex); }

  void transfer(Archive& archive) override {
    Objective::transfer(archive);
    archive(*phi_, constant_);
  }

 private:
  const Instance& instance_;
  std::unique_ptr<Objective> phi_;
  bool is_given_;
  /// L; negative until it is known.
  double constant_;

  Direction direction_;
  double curvature_ = 0;
};

}  // namespace

std::unique_ptr<Objective> make_lipschitz_split(const Instance& instance, double given) {
  return std::make_unique<LipschitzSplit>(instance, given);
}

}  // namespace dcsweep
