// The step code that all subsolvers share. A subsolver only chooses among these steps.
#pragma once

#include <cstdint>

#include "regions/region.hpp"
#include "solver/active_set.hpp"
#include "solver/objective.hpp"
#include "solver/variant.hpp"

namespace dcsweep {

/// Throws std::runtime_error that names `what` unless `value` is finite.
void require_finite(double value, const char* what);

class Stepper {
 public:
  Stepper(Objective& objective, Region& region, const Variant& variant, bool uses_active_set);

  /// Starts a subproblem at the objective's point, which was just linearized.
  void begin();

  /// Finds the Frank-Wolfe vertex and gap at the current point.
  void call_oracle();

  double fw_gap() const { return fw_gap_; }
  /// m(x_t) - m(x), summed over the steps.
  double progress() const { return progress_; }
  /// The steps taken in this subproblem.
  std::int64_t steps() const { return steps_; }
  const Variant& variant() const { return variant_; }

  /// Null if the subsolver keeps no active set.
  ActiveSet* active_set() { return uses_active_set_ ? &active_ : nullptr; }
  /// The active set, scored with the current gradient.
  const ActiveSet& scored_atoms();

  void step_toward_vertex();
  /// Moves weight from one atom to another.
  void step_between(std::size_t from, std::size_t to);

  void transfer(Archive& archive);

 private:
  /// Searches along the direction and moves the point. The caller moves the weights.
  double take(const Direction& direction, double longest);
  double take_pairwise(const Atom& from, const Atom& to, double longest);

  Objective& objective_;
  Region& region_;
  const Variant& variant_;
  bool uses_active_set_;

  ActiveSet active_;
  double progress_ = 0;
  std::int64_t steps_ = 0;
  double fw_gap_ = 0;

  bool scored_ = false;
  Atom vertex_;
  Atom difference_;
};

}  // namespace dcsweep
