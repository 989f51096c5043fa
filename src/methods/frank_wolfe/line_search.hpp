// Step lengths along the direction at which an objective is aimed.
#pragma once

#include <cstdint>

#include "model/objective.hpp"
#include "methods/variant.hpp"

namespace dcsweep {

class LineSearch {
 public:
  explicit LineSearch(const Variant& variant);

  struct Step {
    double length = 0;
    /// Of the model.
    double change = 0;
  };

  /// A step in [0, longest] that descends if any does. `t` counts the subproblem's steps.
  Step step(Objective& objective, const Direction& direction, double longest, std::int64_t t);

  void transfer(Archive& archive);

 private:
  /// In the order of line_search_names().
  enum class Rule { secant, open_loop, short_step, adaptive };

  /// Zero if the rule finds no descent.
  double propose(Objective& objective, const Direction& direction, double longest, std::int64_t t);
  double short_step(Objective& objective, const Direction& direction, double longest);
  double adaptive_step(Objective& objective, const Direction& direction, double longest);

  Rule rule_ = Rule::secant;
  /// The Lipschitz constant of f's gradient, or the adaptive rule's estimate; 0 until it is known.
  double smoothness_;
};

}  // namespace dcsweep
