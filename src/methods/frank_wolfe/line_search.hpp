// Step lengths along the direction at which an objective is aimed.
#pragma once

#include <cstdint>

#include "methods/variant.hpp"
#include "model/objective.hpp"

namespace dcsweep {

/// For a method that searches lines, and what those may need.
std::vector<Parameter> line_search_parameters();
const char* line_search_lack(const Variant& variant, const Traits& instance);

/// The choices of the parameter line_search.
std::vector<Definition> line_searches();

class LineSearch {
 public:
  /// The secant rule.
  LineSearch() = default;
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
  /// In the order of line_searches().
  enum class Rule { secant, open_loop, short_step, adaptive };

  /// Zero if the rule finds no descent.
  double propose(Objective& objective, const Direction& direction, double longest, std::int64_t t);
  double short_step(Objective& objective, const Direction& direction, double longest);
  double adaptive_step(Objective& objective, const Direction& direction, double longest);

  Rule rule_ = Rule::secant;
  /// The Lipschitz constant of f's gradient, or the adaptive rule's estimate; 0 until it is known.
  double smoothness_ = 0;
};

}  // namespace dcsweep
