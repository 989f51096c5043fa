// Variant names and their parameters.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include "regions/features.hpp"

namespace dcsweep {

/// One line of `dcsweep list`.
struct Described {
  std::string name;
  std::string description;
};

/// In place of a subsolver: the variant `auto`, which stands for the problem's default.
constexpr std::string_view kAutomatic = "AUTO";

struct Variant {
  std::string subsolver;
  bool warm_start = false;
  bool early_stop = false;
  bool lazy = false;
  bool hull_steps = false;
  bool boost = false;
  bool extrapolate = false;
  bool face = false;
  bool exchange = false;
  bool balance = false;

  /// Early stopping ends a subproblem once fw_gap <= theta * progress.
  double theta = 1;
  /// BPCG, BCG and LAZY stay in the active set while the local gap is at least threshold * fw_gap.
  double threshold = 0.5;
  /// Ends a subproblem after so many steps, if max_inner has not.
  double steps = std::numeric_limits<double>::infinity();
  /// Of f's gradient, for the short step; 0 if it is to be computed.
  double lipschitz = 0;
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

inline bool is_automatic(const Variant& variant) { return variant.subsolver == kAutomatic; }

bool keeps_active_set(const Variant& variant);

/// Throws InputError with the reason if two parts do not go together; parse_variant() calls it.
void check_parts(const Variant& variant);

/// What some parts need of a problem.
struct ProblemTraits {
  bool quadratic = false;
  bool hessian = false;
  bool qap = false;
  RegionFeatures region;
};

/// Throws InputError with the reason if a resolved variant cannot run on the problem of that name.
void check_suits(const Variant& variant, const ProblemTraits& problem, std::string_view name);

/// The problem's default if the variant is `auto`, else the variant itself.
Variant resolve(const Variant& variant, const ProblemTraits& problem);

std::vector<Described> subsolver_names();
std::vector<Described> option_names();
std::vector<Described> line_search_names();
std::vector<Described> variant_parameters();

}  // namespace dcsweep
