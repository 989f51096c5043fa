// Instances of the vector families as HDF5 files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dcsweep {

constexpr int kMaxVectorSize = 32768;

/// f = x'Ax / 2 + a'x and g = x'Bx / 2 + b'x, with A and B exactly symmetric. `c` and `d` are
/// both empty, or both set for the `hard` family; `x0` may be empty.
struct VectorData {
  int n = 0;
  std::vector<double> A, B, a, b, c, d, x0;
  /// What a file holds beside these, and what was assumed in reading it.
  std::vector<std::string> warnings;
};

/// Checking convexity takes O(n^3) time, which a file that has passed before can be spared.
enum class Convexity : bool { trust, check };

void write_instance_file(const VectorData& data, const std::filesystem::path& path);

}  // namespace dcsweep
