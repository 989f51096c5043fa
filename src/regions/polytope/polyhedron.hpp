// Where a point stands to linear constraints.
#pragma once

#include "regions/bounds.hpp"
#include "regions/constraints.hpp"

namespace dcsweep {

struct Polyhedron {
  /// A row at a point.
  struct Level {
    double value = 0;
    /// What the value's rounding is relative to.
    double size = 0;
    /// The side that is nearer to the value.
    double side = 0;
    /// By how much the value lies beyond that side; negative within.
    double excess = 0;

    bool is_tight() const { return excess >= -kDrift * size; }
  };

  Polyhedron(LinearConstraints given, ConstSpan variable_units);

  double row_times(std::size_t row, ConstSpan x) const;
  Level level(std::size_t row, ConstSpan x) const;
  /// The step at which a row's value, changing at `rate`, reaches a side.
  double step_to_side(std::size_t row, double value, double rate) const;

  double violation(ConstSpan x) const;
  bool is_outside_by_share(ConstSpan x, double share) const;
  double longest_step(ConstSpan x, ConstSpan d, double most) const;

  LinearConstraints constraints;
  Bounds bounds;
  std::vector<double> units;
  /// Each row's Euclidean norm, and its largest term when the variables are at their units.
  std::vector<double> norms, row_units;
};

}  // namespace dcsweep
