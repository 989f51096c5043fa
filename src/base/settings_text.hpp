// Settings and lists as one line of text, for a column of the store or an option of a command.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "dcsweep/parameters.hpp"

namespace dcsweep {

/// "key=value key=value". In words, each space, "=" and "%" is "%" and two hex digits.
std::string settings_text(const Settings& settings);

/// The inverse, with every value as a word for its parameter to check. A word without "=" is passed
/// over.
Settings parse_settings_text(std::string_view text);

/// With a space between them if neither is empty.
std::string join_labels(std::string first, const std::string& second);

/// Splits at commas, but not inside brackets, and not inside one of the `known` names or values,
/// which are in lower case. Such a value may follow "key=".
std::vector<std::string_view> split_list(std::string_view text, const std::set<std::string>& known);

}  // namespace dcsweep
