// Symmetry and convexity of a matrix from a file, allowing for the rounding of its numbers.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "formats/matrices/matrix.hpp"

namespace dcsweep {

/// Relative errors of a matrix's entries.
struct Rounding {
  /// Of its type, against the whole matrix. It decides the split of Q, and so a task's id.
  double whole = 0;
  /// Of its numbers, against their own rows and columns.
  double local = 0;
};

/// `float_bytes` is the width of the type in which it was stored.
Rounding rounding_of(const MatrixData& matrix, std::size_t float_bytes);

/// Makes a square matrix exactly symmetric. Unless `forced`, throws InputError if that takes more
/// than rounding.
void symmetrise(const std::string& name, MatrixData& matrix, Rounding rounding, bool forced);

/// Throws InputError if the Hessian `name` of the function `part` is not positive semidefinite.
void check_convex(const char* part, const char* name, const MatrixData& matrix, Rounding rounding,
                  std::vector<std::string>& warnings);

}  // namespace dcsweep
