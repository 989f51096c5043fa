// The objective of a programme from a file, as one to minimise.
#pragma once

#include <optional>
#include <string>

#include "formats/programmes/programme_file.hpp"
#include "terms/quadratic.hpp"

namespace dcsweep {

/// Sparse matrices stay sparse, unless they are small and mostly full.
class ProgrammeObjective {
 public:
  /// Leaves the programme its size, sense and constraints.
  explicit ProgrammeObjective(QuadraticProgramme& programme);

  bool is_dense() const { return is_dense_; }
  /// The stored entries of its matrices.
  double entries() const { return static_cast<double>(f_.matrix.size() + g_.matrix.size()); }
  /// Of all its numbers and the start.
  const std::string& hash() const { return hash_; }
  /// For InstanceInfo::correction. hash() misses the entries that one shift for all rounds away.
  std::string correction() const;

  /// Once. It may take an estimate of the least eigenvalue.
  QuadraticPair take_pair();
  /// For n, c, d, x0 and the warnings.
  VectorData& rest() { return rest_; }

 private:
  std::string keep_sparse(QuadraticProgramme& programme);
  void keep_dense(ConstSpan diagonal);

  bool has_split_;
  bool is_dense_;
  double constant_;
  VectorData rest_;
  /// Of a dense Q.
  std::optional<double> shift_;
  /// Without a split, f_ is all of the quadratic.
  Quadratic f_;
  Quadratic g_;
  std::string hash_;
};

}  // namespace dcsweep
