#include "methods/frank_wolfe/stepper.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "model/gap.hpp"
#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

}  // namespace

StepRules step_rules(const Subsolver& subsolver, const Variant& variant) {
  return {subsolver, LineSearch(variant), variant.number("threshold")};
}

Stepper::Stepper(Objective& objective, Region& region, const StepRules& rules)
    : objective_(objective),
      region_(region),
      rules_(rules),
      uses_active_set_(rules.subsolver.atoms == Subsolver::Atoms::always || rules.warm_start),
      active_(rules.origin) {
  vertex_.reserve(point().size());
  difference_.reserve(point().size());
}

void Stepper::begin() {
  progress_ = 0;
  steps_ = 0;
  scored_ = false;
  if (!uses_active_set_) return;
  if (!rules_.warm_start || active_.size() == 0) active_.restart(objective_.as_atom());
  active_.begin_subproblem();
}

void Stepper::measure_gap() { true_gap_ = fw_gap_ = frank_wolfe_gap(objective_, region_, vertex_); }

void Stepper::rebuild_point() {
  dense_.assign(point().begin(), point().end());
  if (ActiveSet* carried = carried_set()) carried->write_point(dense_);
  objective_.move_to(dense_);
  scored_ = false;
}

bool Stepper::step() {
  moved_ = false;
  rules_.subsolver.step(*this);
  if (rules_.hull_steps) minimize_over_hull();
  steps_ += moved_ ? 1 : 0;
  return moved_;
}

bool Stepper::step_lazily(double enough) {
  if (steps_ == 0) return false;
  const double toward = -away_gap(best_atom());
  const double promised = rules_.subsolver.atoms == Subsolver::Atoms::always ? local_gap() : toward;
  if (promised <= enough || promised < rules_.threshold * true_gap_) return false;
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
  region_.abilities().maximize_on_support(gradient(), objective_.sparse_point(), away_);
  count_oracle_call();
  subtract(&vertex_, &away_, difference_);
  double longest = kInfinity;
  for (std::size_t k = 0; k < difference_.size(); ++k) {
    const double rate = -difference_.value[k];
    if (rate > 0) longest = std::min(longest, point()[difference_.index[k]] / rate);
  }
  const double slope = dot(difference_, gradient());
  take({.sparse = &difference_, .slope = slope, .plus = &vertex_, .minus = &away_}, longest);
}

Span Stepper::weight_buffer() {
  weight_buffer_.resize(active_.size());
  return weight_buffer_;
}

void Stepper::transfer(Archive& archive) {
  archive(active_, rules_.line_search, hull_, progress_, steps_, lmo_calls_, fw_gap_, true_gap_);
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
  const LineSearch::Step step = rules_.line_search.step(objective_, direction, longest, steps_);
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
