// The option QC: minimises a quadratic model over the convex hull of the active set.
#pragma once

#include <cstdint>
#include <vector>

#include "methods/frank_wolfe/active_set.hpp"
#include "model/objective.hpp"

namespace dcsweep {

/// Keeps the Cholesky factor of the atoms' inner products under f's Hessian. Gaining or losing an
/// atom updates it in O(atoms^2), and it outlives the subproblem, as the Hessian does.
class HullMinimizer {
 public:
  /// Wolfe's minor cycles: heads for the minimiser over the affine hull, dropping each atom whose
  /// weight runs out on the way. Writes the change of the weights; false if it gives none.
  bool solve(Objective& objective, const ActiveSet& scored, Span change);

  void transfer(Archive& archive);

 private:
  void follow(Objective& objective, const ActiveSet& set);
  void append(Objective& objective, const ActiveSet& set, std::size_t position);
  void remove(std::size_t k);
  void solve_lower(Span b) const;
  void solve_both(Span b) const;

  /// The atom of each row of the factor: its serial number, and where it is in the set.
  std::vector<std::uint64_t> serials_;
  std::vector<std::size_t> positions_;
  std::vector<std::vector<double>> factor_;
  /// Added to every inner product. It changes nothing where weights sum to one, but makes the
  /// matrix definite for atoms that are affinely independent and not linearly.
  double shift_ = 0;

  std::vector<double> image_;
  std::vector<double> slopes_;
  std::vector<double> step_;
  std::vector<double> ones_;
  std::vector<double> rotations_;
};

}  // namespace dcsweep
