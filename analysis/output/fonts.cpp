#include "analysis/output/fonts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <set>

#include "analysis/output/escape.hpp"
#include "analysis/output/text.hpp"
#include "base/process.hpp"
#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

using CharacterRanges = std::set<std::pair<std::uint32_t, std::uint32_t>>;

/// Asks fontconfig, as gnuplot does. It answers with ranges such as "20-7e a0".
CharacterRanges installed_characters() {
  const ProcessResult fonts = run_process({"fc-list", "--format", "%{charset} ", ":scalable=true"});
  // Latin, Greek, Cyrillic and the mathematical signs are in every system's fonts.
  if (fonts.status != 0) return {{0x20, 0x4FF}, {0x2010, 0x22FF}};
  CharacterRanges ranges;
  for (const std::string_view range : split(fonts.out, ' ')) {
    const auto bound = [](std::string_view digits) {
      std::uint32_t value = 0;
      std::from_chars(digits.data(), digits.data() + digits.size(), value, 16);
      return value;
    };
    const std::vector<std::string_view> ends = split(range, '-');
    ranges.emplace(bound(ends.front()), bound(ends.back()));
  }
  return ranges;
}

bool is_installed(std::uint32_t c) {
  static const CharacterRanges ranges = installed_characters();
  return std::ranges::any_of(ranges,
                             [c](auto range) { return range.first <= c && c <= range.second; });
}

}  // namespace

std::string with_known_characters(std::string_view text) {
  const std::string line = one_line(text);
  std::string result;
  for (std::string_view rest = line; !rest.empty();) {
    const std::string_view bytes = rest.substr(0, character_length(rest));
    const std::uint32_t c = take_character(rest);
    result += c < 0x80 || is_installed(c) ? std::string(bytes) : fmt::format("[U+{:04X}]", c);
  }
  return result;
}

}  // namespace dcsweep::analysis
