// QAPLIB's .sln files: the size, the cost, then a permutation.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/qap/qap_file.hpp"

namespace dcsweep {

struct Solution {
  /// Zero-based, and the way round that qap_cost() takes it.
  std::vector<int> permutation;
  /// Always recomputed from the permutation.
  double cost = 0;
  /// If the file states another cost, or has numbers to spare.
  std::vector<std::string> warnings;
};

/// The permutation may be zero-based or inverted, and the size and cost may be missing. Throws
/// InputError if the text holds no permutation for this instance.
Solution parse_solution(std::string_view text, const QapData& data);

/// Takes a zero-based permutation, and writes it one-based.
void write_solution(std::span<const int> permutation, double cost,
                    const std::filesystem::path& path);

}  // namespace dcsweep
