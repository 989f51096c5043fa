#include "terms/quadratic_objective.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "numeric/archive.hpp"

namespace dcsweep {

QuadraticObjective::QuadraticObjective(std::unique_ptr<Hessians> hessians, std::size_t dimension,
                                       Split split)
    : Objective(dimension),
      hessians_(std::move(hessians)),
      layout_(hessians_->layout()),
      own_fx_(dimension),
      fd_(dimension) {
  fx_ = own_fx_;
  scratch_.reserve(dimension);
  abilities_.convex = split != Split::none;
  abilities_.quadratic = true;
  abilities_.most_threads = layout_.threads;
  abilities_.model_hessian = [this](const Atom& d, Span out) { apply_model(d, {}, out); };
  abilities_.phi_hessian = [this](auto coordinates, ConstSpan d, Span out) {
    hessians_->apply_phi_on(coordinates, d, out);
  };
  if (!hessians_->exchange()) return;
  abilities_.best_exchange = [this](bool with_signs, Span x) {
    scratch_.assign(x);
    return hessians_->exchange()(scratch_, gradient_, with_signs, x);
  };
}

void QuadraticObjective::merge_fx_into_gradient() {
  if (abilities_.convex || !hessians_->linear_term().empty()) return;
  own_fx_ = AlignedVector();
  fx_ = gradient_;
}

void QuadraticObjective::move_to(ConstSpan x) {
  x_.assign(x);
  x_.compact(scratch_);
  apply_model_to_point(scratch_, fx_);
  has_moved_ = true;
  linearize();
  has_moved_ = false;
}

void QuadraticObjective::apply_phi_to_point(const Atom& x, Span out) {
  if (has_moved_ && !abilities_.convex) {
    std::ranges::copy(fx_, out.begin());
  } else {
    hessians_->apply_phi(x, {}, out);
  }
}

void QuadraticObjective::linearize() {
  x_.compact(scratch_);
  apply_phi_to_point(scratch_, gradient_);
  value_ = dot(scratch_, gradient_) / 2 + hessians_->constant();
  if (const ConstSpan q = hessians_->linear_term(); !q.empty()) {
    value_ += dot(scratch_, q);
    add_scaled(1, q, gradient_);
  }
}

Atom QuadraticObjective::as_atom() {
  Atom atom = Objective::as_atom();
  atom.image.assign(fx_.begin(), fx_.end());
  return atom;
}

void QuadraticObjective::aim(const Direction& direction) {
  std::array<Summand, 3> dense{};
  std::size_t count = 0;
  const auto without_image = [&](const Atom* atom, double sign) -> const Atom* {
    if (atom == nullptr || atom->image.empty()) return atom;
    dense[count++] = {sign, atom->image.data()};
    return nullptr;
  };
  const Atom* plus = without_image(direction.plus, 1);
  const Atom* minus = without_image(direction.minus, -1);
  const bool has_image = count > 0;
  if (has_image) subtract(plus, minus, scratch_);
  if (direction.of_point != 0) dense[count++] = {direction.of_point, fx_.data()};
  apply_model(has_image ? scratch_ : *direction.sparse, {dense.data(), count}, fd_);

  double curvature = dot(*direction.sparse, fd_);
  if (direction.of_point != 0) curvature += direction.of_point * dot(x_, fd_);
  set_aim(direction, curvature);
}

void QuadraticObjective::set_aim(const Direction& direction, double curvature) {
  direction_ = direction;
  // Only rounding makes this negative for a convex model.
  curvature_ = abilities_.convex ? std::max(curvature, 0.0) : curvature;
}

void QuadraticObjective::advance(double step) {
  for_each_share([&](std::size_t begin, std::size_t end) {
    const auto part = [&](Span all) { return all.subspan(begin, end - begin); };
    add_scaled_to_both(step, part(fd_), part(fx_), part(gradient_));
  });
  move_point(step);
}

void QuadraticObjective::move_point(double step) {
  x_.update(1 + step * direction_.of_point, step, *direction_.sparse);
}

std::function<double(double)> QuadraticObjective::ray(ConstSpan d) {
  scratch_.assign(d);
  hessians_->apply_phi(scratch_, {}, fd_);
  return [slope = dot(scratch_, gradient_), curvature = dot(scratch_, fd_)](double t) {
    return t * (slope + t * curvature / 2);
  };
}

void QuadraticObjective::apply_model(const Atom& d, std::span<const Summand> dense, Span out) {
  if (abilities_.convex) {
    hessians_->apply_f(d, dense, out);
  } else {
    hessians_->apply_phi(d, dense, out);
  }
}

void QuadraticObjective::transfer(Archive& archive) {
  Objective::transfer(archive);
  archive(own_fx_);
}

}  // namespace dcsweep
