// Matching what people type against known names.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace dcsweep {

/// ASCII only, so the locale changes nothing.
std::string to_lower(std::string_view text);
std::string to_upper(std::string_view text);

/// "did you mean 'x'?" if one of `known` is close to `word`, else "choose from a, b, c".
std::string suggest(std::string_view word, std::span<const std::string> known);

}  // namespace dcsweep
