// The step code that all subsolvers share. A subsolver only chooses among these steps.
#pragma once

#include <cstdint>

#include "dcsweep/extend.hpp"
#include "methods/frank_wolfe/active_set.hpp"
#include "methods/frank_wolfe/hull.hpp"
#include "methods/frank_wolfe/line_search.hpp"
#include "methods/frank_wolfe/subsolver.hpp"
#include "methods/variant.hpp"
#include "model/objective.hpp"
#include "regions/region.hpp"

namespace dcsweep {

struct StepRules {
  const Subsolver& subsolver;
  LineSearch line_search;
  /// BPCG, BCG and lazy steps stay in the active set while its gap is at least threshold * fw_gap.
  double threshold;
  /// Whether begin() carries the active set on, and what that remembers.
  bool warm_start = false;
  ActiveSet::Origin origin = ActiveSet::Origin::none;
  /// Whether each step ends by minimising over the active set's hull.
  bool hull_steps = false;
};

/// With the variant's parameters, and no options.
StepRules step_rules(const Subsolver& subsolver, const Variant& variant);

class Stepper final : public Subproblem {
 public:
  Stepper(Objective& objective, Region& region, const StepRules& rules);

  /// Starts a subproblem at the objective's point, which was just linearized.
  void begin();

  /// Finds the Frank-Wolfe vertex and gap at the current point, and does not count the call.
  void measure_gap();
  void count_oracle_call() { ++lmo_calls_; }
  /// For when the gradient has changed without a step.
  void forget_scores() { scored_ = false; }

  /// Linearizes at the point, with every running quantity recomputed, and with the point itself
  /// summed anew from an active set that goes on.
  void rebuild_point();
  void forget_progress() { progress_ = 0; }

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
  double threshold() const { return rules_.threshold; }
  /// What measure_gap() found. transfer() leaves it out.
  Atom& vertex() { return vertex_; }
  /// Null if the subsolver keeps no active set.
  ActiveSet* active_set() { return uses_active_set_ ? &active_ : nullptr; }
  /// Null unless it goes on into the next subproblem.
  ActiveSet* carried_set() { return rules_.warm_start ? active_set() : nullptr; }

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

  Direction combine_atoms(ConstSpan change);
  void minimize_over_hull();

  Objective& objective_;
  Region& region_;
  StepRules rules_;
  bool uses_active_set_;

  ActiveSet active_;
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
