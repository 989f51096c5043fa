// What variants are called: the parameters in their names, and the labels that people see.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Sets each label: the name, and the signature too where two variants share a name.
void label_variants(Dataset& data);

/// "t(theta=2,steps=5)" without "theta" is "t(steps=5)".
std::string without_setting(std::string_view name, std::string_view key);

/// Display labels, from entries "VARIANT=LABEL". One for "t" is also for "t(theta=2)", which keeps
/// its bracket.
class Labels {
 public:
  /// Throws InputError for an entry that names no variant, or whose mathematics is broken.
  Labels(const std::vector<Named>& variants, const std::vector<std::string>& entries);

  /// It says so if the variant is unchecked.
  [[nodiscard]] Text of(const Named& variant) const;

 private:
  [[nodiscard]] Text of(const std::string& label) const;

  /// By name in lower case.
  std::map<std::string, Text> texts_;
};

}  // namespace dcsweep::analysis
