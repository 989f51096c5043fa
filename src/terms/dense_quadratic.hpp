// The Hessians of the vector families: dense symmetric matrices.
#pragma once

#include "formats/instance_file.hpp"
#include "terms/quadratic_objective.hpp"

namespace dcsweep {

/// An instance's data, with Q = A - B and q = a - b.
struct VectorMatrices {
  explicit VectorMatrices(VectorData source);

  VectorData data;
  std::vector<double> Q;
  std::vector<double> q;
  std::vector<double> diagonal_of_Q;
};

/// A product with k non-zeros reads k rows.
std::unique_ptr<Hessians> make_vector_hessians(const VectorMatrices& matrices);

}  // namespace dcsweep
