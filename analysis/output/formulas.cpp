// Labels with LaTeX's mathematics in them.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "analysis/output/escape.hpp"
#include "analysis/output/text.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep::analysis {
namespace {

/// A command, or else one character.
std::string_view take_token(std::string_view& formula) {
  std::size_t length = character_length(formula);
  if (formula[0] == '\\' && formula.size() > 1) {
    const auto letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
    length = std::find_if_not(formula.begin() + 1, formula.end(), letter) - formula.begin();
    if (length == 1) length += character_length(formula.substr(1));
  }
  const std::string_view token = formula.substr(0, length);
  formula.remove_prefix(length);
  return token;
}

std::size_t count_characters(std::string_view text) {
  return std::ranges::count_if(text, [](char c) { return (c & 0xC0) != 0x80; });
}

std::string bracketed(const std::string& text) {
  return count_characters(text) > 1 ? "(" + text + ")" : text;
}

/// Raised or lowered if Unicode has each of its characters so.
std::string as_script(std::string_view mark, const std::string& text) {
  std::string result;
  for (const char c : text) {
    const std::string sign = unicode_for(std::string(mark) + c);
    if (sign.empty()) return std::string(mark) + bracketed(text);
    result += sign;
  }
  return result;
}

/// Takes a token with its arguments, or a group, and gives it in Unicode.
std::string take_plain(std::string_view& formula) {
  static const std::map<std::string_view, std::string_view> others{
      {"\\le", "≤"}, {"\\ge", "≥"}, {"\\ne", "≠"}, {"\\to", "→"},  {"\\,", " "},   {"\\;", " "},
      {"\\ ", " "},  {"~", " "},    {"\\!", ""},   {"\\left", ""}, {"\\right", ""}};
  static const std::map<std::string_view, std::string_view> accents{
      {"\\hat", "\u0302"}, {"\\tilde", "\u0303"}, {"\\bar", "\u0304"}, {"\\dot", "\u0307"}};
  formula = formula.substr(std::min(formula.find_first_not_of(' '), formula.size()));
  if (formula.empty() || formula[0] == '}') return "";
  const std::string_view token = take_token(formula);
  if (token == "{") {
    std::string group;
    while (!formula.empty() && formula[0] != '}') group += take_plain(formula);
    if (!formula.empty()) formula.remove_prefix(1);
    return group;
  }
  if (token == "_" || token == "^") return as_script(token, take_plain(formula));
  if (others.contains(token)) return std::string(others.at(token));
  if (accents.contains(token)) return take_plain(formula).append(accents.at(token));
  if (token == "\\sqrt") return "√" + bracketed(take_plain(formula));
  if (token.ends_with("frac")) {
    const std::string above = bracketed(take_plain(formula));
    return above + "/" + bracketed(take_plain(formula));
  }
  if (token[0] != '\\') return std::string(token);
  if (std::string sign = unicode_for(token); !sign.empty()) return sign;
  const bool font = token.starts_with("\\math") || token.starts_with("\\text");
  return font ? "" : std::string(token.substr(1));
}

/// Takes a formula and the dollar sign after it.
Text take_formula(std::string_view& text) {
  const std::string_view whole = text;
  std::string latex;
  int depth = 0;
  for (;;) {
    if (text.empty()) throw InputError(R"(a $ is never closed; write \$ for a dollar sign)");
    const std::string_view token = take_token(text);
    if (token == "$") break;
    if (token == "%" || token == "#" || token == "&" || token == "\\\\") {
      throw InputError(fmt::format("{} cannot stand in a formula", token));
    }
    depth += token == "{" ? 1 : token == "}" ? -1 : 0;
    if (depth < 0) break;
    const bool ascii = static_cast<unsigned char>(token[0]) < 0x80;
    latex += ascii ? std::string(token) : "{" + literal_text(token).latex() + "}";
  }
  if (depth != 0) throw InputError("the braces of a formula do not match");
  std::string plain;
  for (std::string_view rest = whole.substr(0, whole.size() - text.size() - 1); !rest.empty();) {
    plain += take_plain(rest);
  }
  double width = 0;
  for (const Glyph& glyph : literal_text(plain).glyphs) width += 1.2 * std::min(glyph.width, 1.2);
  width += 0.4 * static_cast<double>(std::ranges::count_if(plain, [](char c) {
             return std::string_view("=<>+-").find(c) != std::string_view::npos;
           }));
  // Two dollar signs in a row would open a displayed formula.
  return {plain, {{latex.empty() ? "" : "$" + latex + "$", width}}};
}

}  // namespace

Text text_with_formulas(std::string_view text) {
  const std::string line = one_line(text);
  Text result;
  std::string words;
  for (std::string_view rest = line; !rest.empty();) {
    if (rest.starts_with("\\$"))
      rest.remove_prefix(1);
    else if (rest.starts_with('$')) {
      rest.remove_prefix(1);
      result += literal_text(words);
      result += take_formula(rest);
      words.clear();
      continue;
    }
    words += rest.front();
    rest.remove_prefix(1);
  }
  return result += literal_text(words);
}

}  // namespace dcsweep::analysis
