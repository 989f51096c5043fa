// A CSV file of another solver's runs.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "dcsweep/run.hpp"

namespace dcsweep::analysis {

struct OutsideRun {
  std::size_t line = 0;
  /// The set is empty if the row names none.
  std::string instance, variant, set;
  std::optional<std::uint64_t> seed, start_seed;
  Status status = Status::converged;
  /// One for each of the measures asked for; NaN where the row has none.
  std::vector<double> measures;
  /// Keys and values that choose a grid point.
  std::vector<std::pair<std::string, std::string>> settings;
};

struct OutsideFile {
  std::vector<OutsideRun> runs;
  /// Titles that mean nothing here.
  std::vector<std::string> unknown_columns;
};

/// Throws InputError that names the line and column of a bad cell.
OutsideFile parse_outside(std::string_view text, const std::vector<std::string>& measure_keys,
                          const std::set<std::string>& setting_keys);

}  // namespace dcsweep::analysis
