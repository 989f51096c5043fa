#include "base/unicode.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace dcsweep {

std::size_t unicode_space_length(std::string_view text) {
  if (text.empty() || static_cast<unsigned char>(text[0]) < 0xC2) return 0;
  // First and last of each range; UTF-8 sorts as the characters do.
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kRanges{{
      {"\u00A0", "\u00A0"},
      {"\u1680", "\u1680"},
      {"\u2000", "\u200F"},
      {"\u202F", "\u202F"},
      {"\u205F", "\u2060"},
      {"\u3000", "\u3000"},
      {"\uFEFF", "\uFEFF"},
  }};
  for (const auto& [first, last] : kRanges) {
    const std::string_view start = text.substr(0, first.size());
    if (start.size() == first.size() && first <= start && start <= last) return start.size();
  }
  return 0;
}

std::string with_plain_spaces(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = unicode_space_length(text);
    result += length > 0 ? ' ' : text[0];
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

}  // namespace dcsweep
