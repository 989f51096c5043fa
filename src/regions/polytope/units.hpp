// The sizes of a polytope's variables and rows, in which CLP's absolute tolerances make sense.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "regions/constraints.hpp"

namespace dcsweep {

/// Powers of two, so that dividing by them does not round.
struct Units {
  std::vector<double> variables, rows;
  /// For each variable, its block: the least variable that a chain of rows links it to. Nothing
  /// ties the sizes of two blocks together.
  std::vector<std::uint32_t> blocks;
  /// Whether they are what balancing all coefficients gives, at one level for all blocks.
  bool are_plain = true;
};

/// The power of two that is nearest to a size, which is given as a binary logarithm.
double unit_of_size(double size);

/// Solves a few linear programmes in these units, and gives each variable's largest magnitude at
/// their vertices; nothing if one has no optimum.
using ExtentFinder = std::function<std::optional<std::vector<double>>(const Units&)>;

/// No row may be empty, or hold a zero. `find_extent` is called only if the numbers leave a doubt.
Units units_of(const LinearConstraints& constraints, const ExtentFinder& find_extent);

/// Calls visit(row, column, k) for the k-th coefficient.
template <class Visit>
void for_each_coefficient(const LinearConstraints& c, const Visit& visit) {
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) visit(i, c.column[k], k);
  }
}

}  // namespace dcsweep
