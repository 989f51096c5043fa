// What varies within a comparison, and can stand on an axis.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"

namespace dcsweep::analysis {

struct Sweep {
  enum class Kind : std::uint8_t { variant, condition, size };

  Kind kind = Kind::size;
  std::string key;
  /// Numbers by value, and then words.
  std::vector<std::string> values{};

  /// Empty if the run has none.
  [[nodiscard]] std::string value_of(const Dataset& data, const Record& run) const;
};

/// Those with at least so many values: the variants' parameters, the conditions, and last `n`.
std::vector<Sweep> sweeps_in(const Comparison& comparison, std::size_t least_values = 2);

/// A number if the value is one.
Cell setting_cell(const std::string& value);

}  // namespace dcsweep::analysis
