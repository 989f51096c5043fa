// Linear programmes over fixed constraints, by CLP's primal simplex method.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "regions/polytope/units.hpp"

namespace dcsweep {

class LinearProgramme {
 public:
  /// CLP's status of each variable, then of each row. Empty for a cold start.
  using Basis = std::vector<unsigned char>;
  enum class End : std::uint8_t { optimal, empty, unbounded, failed };

  /// No row may hold a zero, or a column twice.
  explicit LinearProgramme(const LinearConstraints& constraints);

  /// A guess at the size of each variable: a power of two that balances the constraints.
  ConstSpan units() const { return units_.variables; }
  bool has_plain_units() const { return units_.are_plain; }

  /// A cost that is orthogonal to no edge or ray, in all likelihood, and of one size in those
  /// units.
  std::vector<double> generic_cost() const;

  /// Minimises <cost, x>. If it ends at an optimum, it leaves that in `x` and `basis`. A solver
  /// remembers more than its basis, so each call makes a new one: the answer depends on the
  /// arguments alone. Throws InputError if this build lacks CLP.
  End solve(ConstSpan cost, Basis& basis, Span x) const;

  /// A lower bound on the minimum, from the duals of a cold start. Nothing if they give none.
  std::optional<double> dual_bound(ConstSpan cost) const;

 private:
  /// The solution of the scaled programme.
  struct Solution {
    std::vector<double> x, duals;
    double dual_tolerance = 0;
  };

  LinearProgramme(const LinearConstraints& constraints, Units units);

  std::optional<std::vector<double>> extent() const;
  /// Gives for each block what its scaled costs must be multiplied by to be the given ones again.
  std::vector<double> scale_costs(Span costs) const;
  End solve_scaled(ConstSpan costs, Basis& basis, Solution& solution) const;
  End run_simplex(ConstSpan cost, bool is_retry, Basis& basis, Solution& solution) const;

  Units units_;
  /// In those units, and with rows of a size near one, as CLP's tolerances are absolute.
  LinearConstraints scaled_;
  /// The matrix of `scaled_` by columns.
  std::vector<int> starts_, rows_;
  std::vector<double> values_;
};

}  // namespace dcsweep
