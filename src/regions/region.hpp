// A compact convex set, reached through its linear minimisation oracle.
#pragma once

#include <memory>

#include "numeric/point.hpp"

namespace dcsweep {

/// One object serves one run, since an oracle may remember its last answer.
class Region {
 public:
  Region() = default;
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  virtual ~Region() = default;

  /// A vertex that minimises <direction, .>.
  virtual void minimize(ConstSpan direction, Atom& vertex) = 0;

  /// <direction, x - vertex>, where the last call of minimize() gave `vertex` for `direction`.
  virtual double gap(ConstSpan direction, const Point& x, const Atom& vertex);

  /// The largest violation of a constraint at x; NaN if the region cannot tell.
  virtual double violation(ConstSpan x) const;

  /// Whatever the oracle remembers that can change its answers.
  virtual void transfer(Archive& archive);
};

std::unique_ptr<Region> make_simplex(double radius);

/// |x|_1 <= k tau and |x|_inf <= tau. With k = 1 this is the l1-ball.
std::unique_ptr<Region> make_k_sparse(std::size_t dimension, std::size_t k, double tau);

/// The doubly stochastic n x n matrices, row by row.
std::unique_ptr<Region> make_birkhoff(std::size_t n);

}  // namespace dcsweep
