// A CSV table of best known costs.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

struct BestKnown {
  std::string instance;
  double cost = 0;
  /// From the column `n`, if there is one.
  std::optional<double> size;
  std::size_t line = 0;
};

/// Takes a header with the columns `instance` and `best_known`, or two columns with no header.
/// Rows with no cost are left out. Throws InputError that names the line.
std::vector<BestKnown> parse_best_known(std::string_view text);

std::vector<BestKnown> read_best_known(const std::filesystem::path& path);

}  // namespace dcsweep
