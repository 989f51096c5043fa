// The objective of a programme from a file, as one to minimise.
#pragma once

#include <string>

#include "formats/programmes/programme_file.hpp"
#include "terms/quadratic.hpp"

namespace dcsweep {

/// Sparse matrices stay sparse, unless they are small and mostly full.
class ProgrammeObjective {
 public:
  /// Leaves the programme its size, sense and constraints.
  explicit ProgrammeObjective(QuadraticProgramme& programme);

  bool is_dense() const { return !rest_.A.empty(); }
  /// The non-zeros of its sparse matrices.
  double entries() const { return static_cast<double>(f_.matrix.size() + g_.matrix.size()); }
  /// Of all its numbers and the start.
  const std::string& hash() const { return hash_; }

  /// Once. It may take an estimate of the least eigenvalue.
  QuadraticPair take_pair();
  /// For n, c, d, x0 and the warnings.
  VectorData& rest() { return rest_; }

 private:
  std::string keep_sparse(QuadraticProgramme& programme);

  bool has_split_;
  double constant_;
  /// With A and B, if they are dense.
  VectorData rest_;
  /// Of a dense Q, before a shift rounded it.
  std::vector<double> diagonal_;
  /// The sparse terms. Without a split, f_ is all of the quadratic.
  Quadratic f_;
  Quadratic g_;
  std::string hash_;
};

}  // namespace dcsweep
