// The spaces and accents beyond ASCII that come with text from web pages, spreadsheets and input
// methods.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace dcsweep {

/// The length of the no-break, wide, thin or invisible space that `text` starts with, or 0.
std::size_t unicode_space_length(std::string_view text);

/// With a plain space for each of those.
std::string with_plain_spaces(std::string_view text);

/// Two names that may be one, written once with "é" as one character and once with "e" and an
/// accent (as macOS does) or as a byte of a legacy code page. It compares their ASCII letters and
/// the places of the others, since which character an accent yields would take Unicode's tables.
std::optional<std::pair<std::string_view, std::string_view>> find_two_encodings(
    std::span<const std::string> names);

}  // namespace dcsweep
