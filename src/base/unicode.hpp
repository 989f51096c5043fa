// The spaces beyond ASCII that come with text from web pages, spreadsheets and input methods.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace dcsweep {

/// The length of the no-break, wide, thin or invisible space that `text` starts with, or 0.
std::size_t unicode_space_length(std::string_view text);

/// With a plain space for each of those.
std::string with_plain_spaces(std::string_view text);

}  // namespace dcsweep
