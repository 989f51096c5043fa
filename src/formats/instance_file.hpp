// Instances of the vector families as HDF5 files.
#pragma once

#include <filesystem>
#include <vector>

namespace dcsweep {

/// f = x'Ax / 2 + a'x and g = x'Bx / 2 + b'x, with A and B exactly symmetric. `c` and `d` are
/// both empty, or both set for the `hard` family; `x0` may be empty.
struct VectorData {
  int n = 0;
  std::vector<double> A, B, a, b, c, d, x0;
};

/// Checks all but the feasibility of x0, which depends on the region. Throws InputError.
VectorData read_instance_file(const std::filesystem::path& path);

void write_instance_file(const VectorData& data, const std::filesystem::path& path);

}  // namespace dcsweep
