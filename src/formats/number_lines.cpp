#include "formats/number_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// The length of the blank, quote or bracket that `text` starts with, or 0.
std::size_t padding(std::string_view text) {
  if (text[0] >= '0' && text[0] <= '9') return 0;
  if (std::string_view(" \t\f\v\"[]").find(text[0]) != kNowhere) return 1;
  // No-break and zero-width spaces come with text copied from a web page.
  for (const std::string_view space : {"\u00A0", "\u200B", "\uFEFF", "\xA0"}) {
    if (text.starts_with(space)) return space.size();
  }
  return 0;
}

struct Tokens {
  std::vector<std::string_view> words;
  bool empty_cell = false;
  /// Whether two words have only blanks between them.
  bool spaced = false;
};

void tokenize(std::string_view line, char separator, Tokens& tokens) {
  tokens.words.clear();
  tokens.empty_cell = tokens.spaced = false;
  int separators = 0;
  while (!line.empty()) {
    if (const std::size_t skip = line[0] == separator ? 1 : padding(line)) {
      separators += line[0] == separator ? 1 : 0;
      line.remove_prefix(skip);
      continue;
    }
    std::size_t end = 1;
    while (end < line.size() && line[end] != separator && padding(line.substr(end)) == 0) ++end;
    if (!tokens.words.empty()) {
      tokens.empty_cell |= separators > 1;
      tokens.spaced |= separators == 0;
    }
    tokens.words.push_back(line.substr(0, end));
    line.remove_prefix(end);
    separators = 0;
  }
}

/// As in "3,1,2", which is neither a decimal nor grouped in thousands.
bool is_list(std::string_view word) {
  const auto groups = split(word, ',');
  return groups.size() > 2 && std::any_of(groups.begin() + 1, groups.end(), [](auto group) { return group.size() < 3; });
}

/// Commas separate, unless something else on the line does: then they may be decimal commas.
void tokenize(std::string_view line, Tokens& tokens) {
  if (line.find(';') != kNowhere) return tokenize(line, ';', tokens);
  if (line.find('|') != kNowhere) return tokenize(line, '|', tokens);
  tokenize(line, ',', tokens);
  const bool quoted = line.find("\",") != kNowhere || line.find(",\"") != kNowhere;
  if ((!tokens.spaced && !quoted) || line.find(',') == kNowhere) return;
  tokenize(line, ';', tokens);
  for (std::string_view& word : tokens.words) {
    while (word.starts_with(',')) word.remove_prefix(1);
    while (word.ends_with(',')) word.remove_suffix(1);
  }
  std::erase(tokens.words, "");
  if (!quoted && std::ranges::any_of(tokens.words, is_list)) tokenize(line, ',', tokens);
}

std::optional<double> token_value(std::string_view token) {
  if (const auto value = to_number(token)) return value;
  constexpr std::string_view kMinusSign = "\u2212";
  const bool negative = token.starts_with(kMinusSign);
  std::string respelt(token.substr(negative ? kMinusSign.size() - 1 : 0));
  if (negative) respelt.front() = '-';
  // Before exactly three digits, a comma could as well group thousands.
  const std::size_t comma = respelt.find(',');
  if (comma != kNowhere && respelt.size() - comma != 4) respelt[comma] = '.';
  return to_number(respelt);
}

std::string_view without_comment(std::string_view line) {
  const std::string_view bare = trim(line);
  if (bare.starts_with('%') || bare.starts_with("//")) return {};
  // "#N/A" and "#DIV/0!" are a spreadsheet's broken cells, and must not pass for comments.
  const std::size_t hash = bare.find('#');
  if (hash == kNowhere) return bare;
  return hash == 0 || bare[hash - 1] == ' ' || bare[hash - 1] == '\t' ? bare.substr(0, hash) : bare;
}

bool is_web_page(std::string_view text) {
  const std::string start = to_lower(trim(text).substr(0, 1000));
  return start.starts_with('<') &&
         (start.find("html") != kNowhere || start.find("<head") != kNowhere);
}

[[noreturn]] void refuse_token(std::size_t line, std::string_view token) {
  const char* cause = "is not a number";
  if (token_value(token)) {
    cause = "is not finite";
  } else if (token.find(',') != kNowhere) {
    cause = "is not a plain number; write decimals with a point, and do not group thousands";
  }
  throw InputError(fmt::format("line {}: {} {}", line, quote(token), cause));
}

void scan_line(std::size_t number, const Tokens& tokens, NumberLines& result) {
  const std::size_t first = result.values.size();
  std::optional<std::string_view> bad;
  std::size_t words = 0;
  for (const std::string_view token : tokens.words) {
    const auto value = token_value(token);
    if (value) result.values.push_back(*value);
    words += value ? 0 : 1;
    if (!bad && !(value && std::isfinite(*value))) bad = token;
  }
  const std::size_t count = result.values.size() - first;
  if (!bad) {
    if (tokens.empty_cell) {
      throw InputError(fmt::format("line {} has an empty cell; write 0 if that is meant", number));
    }
    result.lines.push_back({number, first, count});
    return;
  }
  const bool worded = !token_value(tokens.words.front());
  const bool title = first == 0 && (worded || words > count);
  if (!title && !(worded && count <= std::min<std::size_t>(words, 1))) refuse_token(number, *bad);
  result.values.resize(first);
  if (!title) result.labels.push_back({number, first, *bad});
}

}  // namespace

NumberLines scan_numbers(std::string_view text) {
  if (is_web_page(text)) {
    throw InputError("this is a web page and not an instance or a solution; download it again");
  }
  NumberLines result;
  Tokens tokens;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1) + 1;
    tokenize(without_comment(text.substr(0, end)), tokens);
    if (!tokens.words.empty()) scan_line(number, tokens, result);
    text.remove_prefix(end);
  }
  return result;
}

}  // namespace dcsweep
