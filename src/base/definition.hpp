// What all families, regions, methods and their parts have: a name, a version and parameters.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dcsweep/parameters.hpp"

namespace dcsweep {

struct Definition {
  enum class Source : std::uint8_t { built_in, user };

  std::string name;
  std::string description;
  /// Raise it when results change. Zero leaves no mark in a task's id, and is for what the first
  /// release had: its built-in names, which no user may take, and its ways to register others.
  int version = 1;
  std::vector<Parameter> parameters = {};
  Source source = Source::built_in;
};

/// What a task's id holds beside the name, so that a user's definition and a built-in one differ.
std::string version_mark(const Definition& definition);

/// Throws InputError if it has no name, or parameters that a job could not tell apart.
void check_definition(const Definition& definition, std::string_view kind);

/// In lower case, without hyphens, underscores and spaces.
std::string bare_name(std::string_view name);

Parameter positive_parameter(std::string name, double fallback, std::string description,
                             double most = std::numeric_limits<double>::infinity());
Parameter count_parameter(std::string name, double fallback, std::string description, double most);
/// The first choice is the default.
Parameter choice_parameter(std::string name, std::vector<std::string> choices,
                           std::string description);

/// Null if the table has none of that name.
const Parameter* find_parameter(std::span<const Parameter> table, std::string_view name);

/// The value as the parameter takes it: text is parsed for a number, and a choice gets its own
/// spelling. Throws InputError if it is out of range.
Value checked_value(const Parameter& parameter, const Value& value);

/// Every parameter of the definition, from `given` or else its default. `kind`, such as "region",
/// is for the message of the InputError.
Settings complete(const Definition& definition, std::string_view kind, const Settings& given);

/// A number if the text is one, else a word.
Value parse_value(std::string_view text);
std::string to_string(const Value& value);

/// "(key=value,...)", or nothing if there are none.
std::string bracketed(const Settings& settings);

/// The description followed by the parameters and their defaults, for `list`.
std::string describe(const Definition& definition);

}  // namespace dcsweep
