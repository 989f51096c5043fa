// Linear programmes over fixed constraints, by CLP's primal simplex method.
#pragma once

#include <cstdint>
#include <vector>

#include "regions/constraints.hpp"

namespace dcsweep {

class LinearProgramme {
 public:
  /// CLP's status of each variable, then of each row. Empty for a cold start.
  using Basis = std::vector<unsigned char>;
  enum class End : std::uint8_t { optimal, empty, unbounded, failed };

  /// No row may hold a zero, or a column twice.
  explicit LinearProgramme(const LinearConstraints& constraints);

  /// A guess at the size of each variable: a power of two that balances the constraints.
  ConstSpan units() const { return units_; }

  /// Minimises <cost, x>. If it ends at an optimum, it leaves that in `x` and `basis`. A solver
  /// remembers more than its basis, so each call makes a new one: the answer depends on the
  /// arguments alone. Throws InputError if this build lacks CLP.
  End solve(ConstSpan cost, Basis& basis, Span x) const;

 private:
  End run_simplex(ConstSpan cost, bool is_retry, Basis& basis, Span x) const;

  std::vector<double> units_;
  /// In those units, and with rows of a size near one, as CLP's tolerances are absolute.
  LinearConstraints scaled_;
  /// The matrix of `scaled_` by columns.
  std::vector<int> starts_, rows_;
  std::vector<double> values_;
};

}  // namespace dcsweep
