// Which of a file's arrays is which part of a programme, under our names or another solver's.
#pragma once

#include <string>
#include <vector>

#include "formats/arrays/named_arrays.hpp"

namespace dcsweep {

/// Each is the full name of an array, or empty if the file lacks that part or has it empty.
struct ProgrammeNames {
  /// Either Q with q, or A and B with a and b.
  std::string Q, q, A, B, a, b;
  std::string c, d, x0, constant, lower, upper;
  std::string A_eq, b_eq, A_ub, b_ub;
  /// OSQP's b_lower <= A_range x <= b_upper. With those, Q may be its upper triangle alone.
  std::string A_range, b_lower, b_upper;
  /// Whether they are another solver's, to which a problem with no constraints has free variables.
  bool is_foreign = false;
  /// All of these, and the parts that are empty.
  std::vector<std::string> used;
};

/// Throws InputError if there is no objective, or if an array that has the name and the shape of a
/// programme's part would be left out.
ProgrammeNames find_programme_names(NamedArrays& arrays, const FileOptions& options);

/// Whether a group or a structure holds two or more arrays that are named as a programme's parts.
bool holds_programme(const NamedArrays& arrays, const std::string& group);

}  // namespace dcsweep
