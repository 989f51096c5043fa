#include "solver/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"
#include "solver/line_search.hpp"

namespace dcsweep {

void require_finite(double value, const char* what) {
  if (!std::isfinite(value)) throw std::runtime_error(std::string("non-finite value in ") + what);
}

Stepper::Stepper(Objective& objective, Region& region, const Variant& variant, bool uses_active_set)
    : objective_(objective),
      region_(region),
      variant_(variant),
      uses_active_set_(uses_active_set),
      active_(variant.boost && variant.warm_start) {
  vertex_.reserve(objective.point().size());
  difference_.reserve(objective.point().size());
}

void Stepper::begin() {
  progress_ = 0;
  steps_ = 0;
  scored_ = false;
  if (!uses_active_set_) return;
  if (!variant_.warm_start || active_.size() == 0) active_.restart(objective_.as_atom());
  active_.mark_origin();
}

void Stepper::call_oracle() {
  region_.minimize(objective_.gradient(), vertex_);
  const double gap = region_.gap(objective_.gradient(), objective_.sparse_point(), vertex_);
  require_finite(gap, "the gradient");
  fw_gap_ = std::max(gap, 0.0);
  scored_ = false;
}

const ActiveSet& Stepper::scored_atoms() {
  if (!scored_) active_.score(objective_.gradient());
  scored_ = true;
  return active_;
}

void Stepper::step_toward_vertex() {
  std::size_t k = 0;
  if (uses_active_set_) {
    scored_atoms();
    k = active_.find_or_add(vertex_, objective_.gradient());
  }
  const double step = take({.sparse = &vertex_, .of_point = -1, .slope = -fw_gap_}, 1);
  if (!uses_active_set_) return;
  scale(1 - step, active_.mutable_weights());
  active_.mutable_weights()[k] += step;
  active_.drop_empty();
}

void Stepper::step_between(std::size_t from, std::size_t to) {
  const Span weights = active_.mutable_weights();
  const double step = take_pairwise(active_.atom(from), active_.atom(to), weights[from]);
  weights[from] -= step;
  weights[to] += step;
  active_.drop_empty();
}

void Stepper::transfer(Archive& archive) { archive(active_, progress_, steps_, fw_gap_); }

double Stepper::take(const Direction& direction, double longest) {
  // Rounding can leave a direction that promised descent with none.
  if (direction.slope >= 0) return 0;
  objective_.aim(direction);
  const double step = secant_step(objective_, direction.slope, longest);
  const double change = objective_.change(step);
  require_finite(change, "a line search");
  if (step == 0) return 0;
  objective_.advance(step);
  progress_ -= change;
  ++steps_;
  scored_ = false;
  return step;
}

double Stepper::take_pairwise(const Atom& from, const Atom& to, double longest) {
  subtract(&to, &from, difference_);
  const double slope = dot(difference_, objective_.gradient());
  return take({.sparse = &difference_, .slope = slope, .plus = &to, .minus = &from}, longest);
}

}  // namespace dcsweep
