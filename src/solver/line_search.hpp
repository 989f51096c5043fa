// Step lengths along the direction at which an objective is aimed.
#pragma once

#include <cstdint>

#include "solver/objective.hpp"
#include "solver/variant.hpp"

namespace dcsweep {

class LineSearch {
 public:
  explicit LineSearch(const Variant& variant);

  /// A step in [0, longest] that does not raise the model. `t` counts the subproblem's steps.
  double step(Objective& objective, const Direction& direction, double longest, std::int64_t t);

  void transfer(Archive& archive);

 private:
  /// In the order of line_search_names().
  enum class Rule { secant, open_loop, short_step, adaptive };

  double short_step(Objective& objective, const Direction& direction, double longest);
  double adaptive_step(Objective& objective, const Direction& direction, double longest);

  Rule rule_ = Rule::secant;
  /// The Lipschitz constant of f's gradient, or the adaptive rule's estimate; 0 until it is known.
  double smoothness_;
};

}  // namespace dcsweep
