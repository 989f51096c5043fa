// What variants are called: the parameters in their names, and the labels that people see.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Adds the parameters that its signature spells out, as "DCA-FW-ES(theta=0.5)" does, and those
/// that a grid has put into its name.
void add_spelt_settings(Named& variant);

/// "t(theta=2,steps=5)" without "theta" is "t(steps=5)".
std::string without_setting(std::string_view name, std::string_view key);

/// Display labels, from entries "VARIANT=LABEL". One for "t" is also for "t(theta=2)", which keeps
/// its bracket.
class Labels {
 public:
  /// Throws InputError for an entry that names no variant, or whose mathematics is broken.
  Labels(const std::vector<Named>& variants, const std::vector<std::string>& entries);

  [[nodiscard]] Text of(const std::string& label) const;

 private:
  /// By name in lower case.
  std::map<std::string, Text> texts_;
};

}  // namespace dcsweep::analysis
