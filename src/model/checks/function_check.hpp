// Whether a user's function is convex and its gradient true to its values.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "dcsweep/solver.hpp"
#include "model/checks/survey.hpp"

namespace dcsweep {

/// Everything rests on one fact, which holds for a subgradient too: on a segment, a convex
/// function's difference quotient lies between its slopes at the two ends. A breach counts only if
/// it is far above the noise measured in the values, and above what finite differences leave in a
/// gradient. All points lie in the region, and one where the function has no value proves nothing.
/// A fault is thrown as std::runtime_error, with the function's name and the likely cause. A
/// function that gives one point different numbers cannot be judged so, and is noted in the survey
/// instead.
class FunctionCheck {
 public:
  /// The function and the survey must outlive it.
  FunctionCheck(std::string name, const Function& function, Survey& survey);

  /// About 20 values and 20 gradients, and more only to confirm a fault.
  void check_all();

  /// For a breach of size `excess` that a run has met between two points. Noise can cause them in
  /// every step, so it looks again only at one that is much larger than the last that it excused.
  void suspect(ConstSpan a, ConstSpan b, double excess);

  /// The least difference of two values near a segment that means something.
  double resolution(ConstSpan a, ConstSpan b);

 private:
  struct Sample {
    double value = 0;
    std::vector<double> gradient;
  };
  /// The function at points that are spread over the survey's corners.
  struct Overview {
    std::vector<std::vector<double>> weights;
    std::vector<double> values;
    /// <gradient at point i, point j>
    std::vector<std::vector<double>> products;
    /// Medians of the gradients' largest entries, and of the values' distances from each other.
    double steepness = 0;
    double variation = 0;
  };

  double value(ConstSpan x) const;
  std::optional<Sample> sample(ConstSpan x, double filling = 0) const;
  const Overview& overview();

  bool is_noisy();
  void check_overwrites(ConstSpan x) const;
  void check_gradient(ConstSpan from, ConstSpan toward);
  void check_pairs();
  void check_least_curved();
  void check_segment(ConstSpan a, ConstSpan b);
  double noise(ConstSpan a, ConstSpan b);
  std::optional<double> roughness(ConstSpan a, ConstSpan b) const;
  double slope_size(const Sample& sample, ConstSpan d);

  std::string name_;
  const Function& function_;
  Survey& survey_;
  std::optional<Overview> overview_;
  std::optional<bool> is_noisy_;
  double excused_ = 0;
};

}  // namespace dcsweep
