// The step that the projected methods share.
#pragma once

#include <vector>

#include "methods/method.hpp"

namespace dcsweep {

/// From the objective's point y to P(y - grad m(y) / L), where m is f less g's tangent. L doubles
/// until f lies below its tangent at y plus L |. - y|^2 / 2 there.
class ProjectedStep {
 public:
  explicit ProjectedStep(RunContext& run);

  /// False if the point stays where it is. It does not linearize.
  bool take();

  /// Lets L fall by this factor, unless the variant gave it.
  void relax(double factor);

  void transfer(Archive& archive);

 private:
  RunContext& run_;
  double given_;
  /// L; zero until the first step.
  double constant_;
  std::vector<double> trial_;
  Atom displacement_;
};

/// The parameters of a method that takes these steps.
std::vector<Parameter> projected_parameters();

}  // namespace dcsweep
