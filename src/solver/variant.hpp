// Variant names and their parameters.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

/// One line of `dcsweep list`.
struct Described {
  std::string name;
  std::string description;
};

struct Variant {
  std::string subsolver;
  bool warm_start = false;
  bool early_stop = false;
  bool boost = false;

  /// Early stopping ends a subproblem once fw_gap <= theta * progress.
  double theta = 1;
  /// BPCG stays inside the active set while the local gap is at least threshold * fw_gap.
  double threshold = 0.5;
  std::string line_search = "secant";
};

/// Takes any letter case and option order. Throws InputError with the reason, or a suggestion.
Variant parse_variant(std::string_view name);

/// Sets one of variant_parameters() from its text. Throws InputError if the key is unknown, the
/// value is out of range, or the variant has no use for it.
void set_parameter(Variant& variant, std::string_view key, std::string_view value);

/// The one spelling of a variant's parts, such as "DCA-BPCG-WS-ES".
std::string canonical_name(const Variant& variant);

/// The name followed by each parameter that is not at its default: "DCA-FW-ES(theta=0.5)". Two
/// variants are the same algorithm exactly if these agree, and parse_variant() reads it back.
std::string signature(const Variant& variant);

std::vector<Described> subsolver_names();
std::vector<Described> option_names();
std::vector<Described> line_search_names();
std::vector<Described> variant_parameters();

}  // namespace dcsweep
