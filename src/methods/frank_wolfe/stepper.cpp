#include "methods/frank_wolfe/stepper.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace

void require_finite(double value, const char* what) {
  if (!std::isfinite(value)) throw std::runtime_error(std::string("non-finite value in ") + what);
}

Stepper::Stepper(Objective& objective, Region& region, const Variant& variant)
    : objective_(objective),
      region_(region),
      variant_(variant),
      subsolver_(*find_subsolver(variant.subsolver)),
      uses_active_set_(keeps_active_set(variant)),
      active_(variant.warm_start && (variant.boost || variant.extrapolate)),
      line_search_(variant) {
  vertex_.reserve(point().size());
  difference_.reserve(point().size());
}

void Stepper::begin() {
  progress_ = 0;
  steps_ = 0;
  scored_ = false;
  if (!uses_active_set_) return;
  if (!variant_.warm_start || active_.size() == 0) active_.restart(objective_.as_atom());
  active_.mark_origin();
}

void Stepper::measure_gap() {
  region_.minimize(gradient(), vertex_);
  const double gap = region_.gap(gradient(), objective_.sparse_point(), vertex_);
  require_finite(gap, "the gradient");
  if (gap < 0) check_negative_gap(gap);
  true_gap_ = fw_gap_ = std::max(gap, 0.0);
}

bool Stepper::step() {
  moved_ = false;
  subsolver_.step(*this);
  if (variant_.hull_steps) minimize_over_hull();
  steps_ += moved_ ? 1 : 0;
  return moved_;
}

bool Stepper::step_lazily(double enough) {
  if (steps_ == 0) return false;
  const double toward = -away_gap(best_atom());
  const double promised = subsolver_.atoms == Subsolver::Atoms::always ? local_gap() : toward;
  if (promised <= enough || promised < variant_.threshold * true_gap_) return false;
  vertex_.index = active_.atom(best_atom()).index;
  vertex_.value = active_.atom(best_atom()).value;
  fw_gap_ = toward;
  return step();
}

double Stepper::local_gap() { return scores()[worst_atom()] - scores()[best_atom()]; }

double Stepper::away_gap(std::size_t atom) {
  const ConstSpan s = scores();
  return sum_terms(s.size(), [&](std::size_t k) { return weights()[k] * (s[atom] - s[k]); });
}

void Stepper::step_toward_vertex() {
  const std::size_t k = uses_active_set_ ? position_of_vertex() : 0;
  const double step = take({.sparse = &vertex_, .of_point = -1, .slope = -fw_gap_}, 1);
  if (!uses_active_set_) return;
  scale(1 - step, active_.mutable_weights());
  active_.mutable_weights()[k] += step;
  active_.drop_empty();
}

void Stepper::step_away_from(std::size_t atom) {
  const Atom& away = active_.atom(atom);
  const Span weights = active_.mutable_weights();
  if (weights[atom] >= 1) return;
  const double longest = weights[atom] / (1 - weights[atom]);
  subtract(nullptr, &away, difference_);
  const double step = take(
      {.sparse = &difference_, .of_point = 1, .slope = -away_gap(atom), .minus = &away}, longest);
  scale(1 + step, weights);
  weights[atom] = step == longest ? 0 : weights[atom] - step;
  active_.drop_empty();
}

void Stepper::step_to_vertex_from(std::size_t atom) { step_between(atom, position_of_vertex()); }

void Stepper::step_between(std::size_t from, std::size_t to) {
  const Atom& source = active_.atom(from);
  const Span weights = active_.mutable_weights();
  const double step = take_pairwise(source, active_.atom(to), weights[from]);
  weights[from] -= step;
  weights[to] += step;
  active_.drop_empty();
}

void Stepper::step_weights(ConstSpan change) {
  if (change.size() != active_.size()) throw std::invalid_argument("one change an atom is needed");
  const Span weights = active_.mutable_weights();
  const double longest = longest_non_negative_step(weights, change, kInfinity);
  if (longest == kInfinity) return;
  const double step = take(combine_atoms(change), longest);
  for (std::size_t k = 0; k < weights.size(); ++k) {
    const bool emptied = change[k] < 0 && step == -weights[k] / change[k];
    weights[k] = emptied ? 0 : weights[k] + step * change[k];
  }
  active_.drop_empty();
}

void Stepper::step_within_support() {
  region_.maximize_on_support(gradient(), objective_.sparse_point(), away_);
  count_oracle_call();
  subtract(&vertex_, &away_, difference_);
  double longest = kInfinity;
  for (std::size_t k = 0; k < difference_.size(); ++k) {
    const double rate = -difference_.value[k];
    if (rate > 0) longest = std::min(longest, point()[difference_.index[k]] / rate);
  }
  take({.sparse = &difference_, .slope = dot(difference_, gradient())}, longest);
}

Span Stepper::weight_buffer() {
  weight_buffer_.resize(active_.size());
  return weight_buffer_;
}

void Stepper::transfer(Archive& archive) {
  archive(active_, line_search_, hull_, progress_, steps_, lmo_calls_, fw_gap_, true_gap_);
}

const ActiveSet& Stepper::scored_atoms() {
  if (!scored_) active_.score(gradient());
  scored_ = true;
  return active_;
}

std::size_t Stepper::position_of_vertex() {
  scored_atoms();
  return active_.find_or_add(vertex_, gradient());
}

double Stepper::take(const Direction& direction, double longest) {
  // Rounding can leave a direction that promised descent with none.
  if (direction.slope >= 0) return 0;
  objective_.aim(direction);
  const LineSearch::Step step = line_search_.step(objective_, direction, longest, steps_);
  if (step.length != 0) move(step);
  return step.length;
}

double Stepper::take_pairwise(const Atom& from, const Atom& to, double longest) {
  subtract(&to, &from, difference_);
  const double slope = dot(difference_, gradient());
  return take({.sparse = &difference_, .slope = slope, .plus = &to, .minus = &from}, longest);
}

void Stepper::move(LineSearch::Step step) {
  objective_.advance(step.length);
  progress_ -= step.change;
  moved_ = true;
  scored_ = false;
}

/// Rounding, a start in single precision or an iterative oracle can leave a gap just below zero.
void Stepper::check_negative_gap(double gap) const {
  const auto [least, most] = std::ranges::minmax(gradient());
  double length = sum_terms(vertex_.size(), [&](std::size_t k) { return std::abs(vertex_.at(k)); });
  for (const std::uint32_t i : objective_.sparse_point().support()) length += std::abs(point()[i]);
  if (-gap <= 1e-4 * std::max(most, -least) * length) return;
  throw std::runtime_error(fmt::format(
      "the Frank-Wolfe gap is {:.3g}, so the oracle's vertex is worse than the current point: the "
      "oracle maximises or misses the minimum, or the start lies outside the region",
      gap));
}

Direction Stepper::combine_atoms(ConstSpan change) {
  dense_.assign(point().size(), 0.0);
  for (std::size_t k = 0; k < change.size(); ++k) add_scaled(change[k], active_.atom(k), dense_);
  difference_.assign(dense_);
  // The change sums to zero, so any score may be taken off all; that keeps the sum from cancelling.
  const ConstSpan s = scores();
  return {.sparse = &difference_,
          .slope = sum_terms(s.size(), [&](std::size_t k) { return change[k] * (s[k] - s[0]); })};
}

void Stepper::minimize_over_hull() {
  const Span change = weight_buffer();
  if (!hull_.solve(objective_, scored_atoms(), change)) return;
  const Direction direction = combine_atoms(change);
  objective_.aim(direction);
  const double gain = -objective_.change(1);
  if (!(gain > 0)) return;
  move({1, -gain});
  add_scaled(1, change, active_.mutable_weights());
  active_.drop_empty();
}

}  // namespace dcsweep
