#include "base/unicode.hpp"

#include <algorithm>
#include <array>
#include <unordered_map>
#include <utility>

#include "base/text.hpp"

namespace dcsweep {
namespace {

/// Whether the character joins the one before it: an accent, a Japanese sound mark, or a later part
/// of a Korean syllable.
bool is_combining(std::string_view character) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 4> kRanges{
      {{"\u0300", "\u036F"}, {"\u0653", "\u0655"}, {"\u1161", "\u11FF"}, {"\u3099", "\u309A"}}};
  return std::ranges::any_of(kRanges, [character](const auto& range) {
    return range.first <= character && character <= range.second;
  });
}

struct Spelling {
  /// With one zero byte for each letter beyond ASCII, with its accents.
  std::string outline;
  /// The accents that stand apart, and the bytes that are not UTF-8.
  std::pair<int, int> encoding;
};

Spelling spelling_of(std::string_view name) {
  Spelling spelling;
  while (!name.empty()) {
    const std::size_t length = character_length(name);
    if (length > 1 && is_combining(name.substr(0, length)) && !spelling.outline.empty()) {
      spelling.outline.back() = '\0';
      ++spelling.encoding.first;
    } else {
      spelling.outline += length == 1 ? name[0] : '\0';
      spelling.encoding.second += length == 0 ? 1 : 0;
    }
    name.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return spelling;
}

}  // namespace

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

std::optional<std::pair<std::string_view, std::string_view>> find_two_encodings(
    std::span<const std::string> names) {
  std::unordered_map<std::string, std::pair<std::string_view, std::pair<int, int>>> seen;
  for (const std::string& name : names) {
    if (std::ranges::all_of(name, [](char c) { return (c & 0x80) == 0; })) continue;
    const Spelling spelling = spelling_of(name);
    const auto& [other, encoding] =
        seen.try_emplace(spelling.outline, name, spelling.encoding).first->second;
    if (encoding != spelling.encoding)
      return std::pair<std::string_view, std::string_view>(other, name);
  }
  return std::nullopt;
}

}  // namespace dcsweep
