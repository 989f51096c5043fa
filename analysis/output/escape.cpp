#include "analysis/output/escape.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <initializer_list>
#include <utility>

#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

std::string printable(std::string_view text, std::string_view kept_controls) {
  std::string result;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const char c = text.front();
    if (length == 0) {
      result += '?';
    } else if (length == 1 && (c < ' ' || c == 0x7F) && kept_controls.find(c) == text.npos) {
      result += ' ';
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string replace(std::string_view text,
                    std::initializer_list<std::pair<char, std::string_view>> table) {
  std::string result;
  for (const char& c : text) {
    const auto* found = std::ranges::find(table, c, [](const auto& entry) { return entry.first; });
    result += found == table.end() ? std::string_view(&c, 1) : found->second;
  }
  return result;
}

}  // namespace

std::string one_line(std::string_view text) { return printable(text, ""); }

std::string escape_csv(std::string_view text) {
  // A million rows hold ten million words, and nearly all of them are plain.
  const auto plain = [](char c) {
    return c >= ' ' && c < 0x7F && c != ',' && c != ';' && c != '"';
  };
  if (std::ranges::all_of(text, plain) && text.substr(0, 1).find_first_of(" =+-@") == text.npos)
    return std::string(text);
  std::string result = printable(text, "\n");
  const std::size_t first = result.find_first_not_of(" \n");
  if (first != result.npos && result.find_first_of("=+-@", first) == first) result.insert(0, "'");
  if (result.find_first_of(",;\"\n") == result.npos) return result;
  return '"' + replace(result, {{'"', "\"\""}}) + '"';
}

std::string escape_markdown(std::string_view text) {
  std::string result;
  for (const char c : one_line(text)) {
    if (std::string_view("\\`*_[]|$~#").find(c) != text.npos) result += '\\';
    result += c;
  }
  return replace(result, {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}});
}

std::string escape_html(std::string_view text) {
  return replace(printable(text, "\n\t"),
                 {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&#39;"}});
}

std::string script_string(std::string_view text) {
  return '"' + replace(one_line(text), {{'"', "\\\""}, {'\\', "\\\\"}, {'<', "\\u003C"}}) + '"';
}

std::string gnuplot_string(std::string_view text) {
  // Between double quotes gnuplot would run `commands` and expand escapes.
  return '\'' + replace(one_line(text), {{'\'', "''"}}) + '\'';
}

std::string FileStems::claim(std::string_view name) {
  constexpr std::size_t kLongest = 120;
  const std::string text = one_line(name);
  std::string stem;
  for (std::string_view rest = text; !rest.empty() && stem.size() < kLongest;) {
    const std::size_t length = character_length(rest);
    const char c = rest.front();
    const bool word = length > 1 || c == '_' || (c >= '0' && c <= '9') ||
                      ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
    if (word || (!stem.empty() && (c == '-' || c == '.'))) {
      stem += rest.substr(0, length);
    } else if (!stem.empty() && stem.back() != '_' && rest.size() > 1) {
      stem += '_';
    }
    rest.remove_prefix(length);
  }
  if (stem.empty()) stem = "set";
  std::string unique = stem;
  for (int copy = 2; !taken_.insert(to_lower(unique)).second; ++copy) {
    unique = fmt::format("{}-{}", stem, copy);
  }
  return unique;
}

}  // namespace dcsweep::analysis
