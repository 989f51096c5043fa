// A method with its parts and parameters, by name: "DCA-BPCG-WS-ES(theta=0.5)", "PG" or "auto".
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "base/definition.hpp"
#include "model/traits.hpp"

namespace dcsweep {

struct MethodKind;
struct Variant;

/// A method, or a word after its name.
struct Part : Definition {
  /// Why it does not go with the variant's other parts; null or empty if it does.
  std::function<const char*(const Variant&)> conflict = nullptr;
  /// What it needs and an instance lacks; likewise.
  std::function<const char*(const Variant&, const Traits&)> lack = nullptr;
};

struct Variant {
  /// Null for `auto`, which stands for the instance's default.
  const MethodKind* method = nullptr;
  /// In the order of the name.
  std::vector<const Part*> parts;
  /// Those that are not at their defaults.
  Settings parameters;

  bool has(std::string_view part) const;
  /// The value of a parameter of its method or parts; null if none of them has it.
  const Value* find(const std::string& parameter) const;
  double number(const std::string& parameter, double absent = 0) const;
};

/// Takes any letter case and order of parts. Throws InputError with the reason, or a suggestion.
Variant parse_variant(std::string_view name);

/// Sets one of variant_parameters() from its text. Throws InputError if the key is unknown, the
/// value is out of range, or the variant has no use for it.
void set_parameter(Variant& variant, std::string_view key, std::string_view value);

/// The one spelling of a variant's parts, such as "DCA-BPCG-WS-ES".
std::string canonical_name(const Variant& variant);

/// The name followed by each parameter that is not at its default: "DCA-FW-ES(theta=0.5)".
/// parse_variant() reads it back.
std::string signature(const Variant& variant);

/// The signature with the versions of its parts. Two variants are the same algorithm exactly if
/// these agree.
std::string identity(const Variant& variant);

inline bool is_automatic(const Variant& variant) { return variant.method == nullptr; }

/// The instance's default if the variant is `auto`, else the variant itself. Throws InputError with
/// the reason if it cannot run on the instance of that name.
Variant resolve(const Variant& variant, const Traits& instance, std::string_view name);

/// In upper case. Throws InputError unless a `kind` of part can have it: letters and digits.
std::string checked_word_of_name(const std::string& word, std::string_view kind);

/// Those of all methods and parts, each name once.
std::vector<Parameter> variant_parameters();

}  // namespace dcsweep
