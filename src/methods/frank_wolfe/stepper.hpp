// The step code that all subsolvers share. A subsolver only chooses among these steps.
#pragma once

#include <cstdint>

#include "dcsweep/extend.hpp"
#include "regions/region.hpp"
#include "methods/frank_wolfe/active_set.hpp"
#include "methods/frank_wolfe/hull.hpp"
#include "methods/frank_wolfe/line_search.hpp"
#include "model/objective.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"
#include "methods/variant.hpp"

namespace dcsweep {

/// Throws std::runtime_error that names `what` unless `value` is finite.
void require_finite(double value, const char* what);

class Stepper final : public Subproblem {
 public:
  Stepper(Objective& objective, Region& region, const Variant& variant);

  /// Starts a subproblem at the objective's point, which was just linearized.
  void begin();

  /// Finds the Frank-Wolfe vertex and gap at the current point, and does not count the call.
  void measure_gap();
  void count_oracle_call() { ++lmo_calls_; }
  /// For when the gradient has changed without a step.
  void forget_scores() { scored_ = false; }

  /// Lets the subsolver step, after measure_gap(). False if the point did not move.
  bool step();

  /// A step with the best atom in place of the oracle's vertex, if the active set promises a gap
  /// above `enough` and a good share of the last true one. False if the point did not move.
  bool step_lazily(double enough);

  /// m(x_t) - m(x), summed over the steps.
  double progress() const { return progress_; }
  /// The steps taken in this subproblem.
  std::int64_t steps() const { return steps_; }
  std::int64_t lmo_calls() const { return lmo_calls_; }
  const Variant& variant() const { return variant_; }
  /// Null if the subsolver keeps no active set.
  ActiveSet* active_set() { return uses_active_set_ ? &active_ : nullptr; }

  ConstSpan point() const override { return objective_.point(); }
  ConstSpan gradient() const override { return objective_.gradient(); }
  double fw_gap() const override { return fw_gap_; }
  ConstSpan weights() const override { return active_.weights(); }
  ConstSpan scores() override { return scored_atoms().scores(); }
  std::size_t best_atom() override { return scored_atoms().best(); }
  std::size_t worst_atom() override { return scored_atoms().worst(); }

  /// The worst score less the best.
  double local_gap();
  /// <gradient, atom - point>
  double away_gap(std::size_t atom);

  void step_toward_vertex() override;
  void step_away_from(std::size_t atom) override;
  void step_to_vertex_from(std::size_t atom) override;
  void step_between(std::size_t from, std::size_t to) override;
  void step_weights(ConstSpan change) override;
  /// To the vertex from the worst vertex within the point's support; needs no active set.
  void step_within_support();

  /// Room for a subsolver's change of weights, one entry an atom.
  Span weight_buffer();

  void transfer(Archive& archive);

 private:
  const ActiveSet& scored_atoms();
  std::size_t position_of_vertex();

  /// These search along a direction and move the point; the caller moves the weights.
  double take(const Direction& direction, double longest);
  double take_pairwise(const Atom& from, const Atom& to, double longest);
  void move(LineSearch::Step step);

  void check_negative_gap(double gap) const;
  Direction combine_atoms(ConstSpan change);
  void minimize_over_hull();

  Objective& objective_;
  Region& region_;
  const Variant& variant_;
  const Subsolver& subsolver_;
  bool uses_active_set_;

  ActiveSet active_;
  LineSearch line_search_;
  HullMinimizer hull_;
  double progress_ = 0;
  std::int64_t steps_ = 0;
  std::int64_t lmo_calls_ = 0;
  /// The gap of `vertex_`, and the last gap that came from the oracle.
  double fw_gap_ = 0;
  double true_gap_ = 0;

  bool scored_ = false;
  bool moved_ = false;
  Atom vertex_;
  Atom away_;
  Atom difference_;
  std::vector<double> dense_;
  std::vector<double> weight_buffer_;
};

}  // namespace dcsweep
