// Local search for cuts by single flips. A cut is a sign for each vertex.
#pragma once

#include <functional>
#include <vector>

#include "formats/matrices/matrix.hpp"

namespace dcsweep {

class CutSearch {
 public:
  /// The weights are symmetric, have no diagonal, and must outlive it.
  explicit CutSearch(const CsrMatrix& weights);

  /// A cut that is no lighter and that no flip improves: by a short annealing, of whose changes
  /// each connected group is kept only if it gains. The time grows with the edges.
  std::vector<double> improve(std::vector<double> signs,
                              const std::function<bool()>& out_of_time) const;

 private:
  const CsrMatrix& weights_;
  /// The median length of a row, which is the size of a flip's gain in a random cut.
  double typical_gain_ = 0;
  /// What rounding may leave in each vertex's gain.
  std::vector<double> noise_;
  /// Quantiles of the exponential distribution, shuffled.
  std::vector<double> deviates_;
};

}  // namespace dcsweep
