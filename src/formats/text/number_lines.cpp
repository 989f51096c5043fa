#include "formats/text/number_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

/// The length of the blank, quote or bracket that `text` starts with, or 0.
std::size_t padding(std::string_view text) {
  if (text[0] >= '0' && text[0] <= '9') return 0;
  if (std::string_view(" \t\f\v\"[]").find(text[0]) != kNowhere) return 1;
  // The byte alone is the no-break space of Windows' code pages.
  return text[0] == '\xA0' ? 1 : unicode_space_length(text);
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
  bool quoted = false;
  while (!line.empty()) {
    quoted = quoted != (line[0] == '"');
    if (const std::size_t skip = line[0] == separator ? 1 : padding(line)) {
      separators += line[0] == separator ? 1 : 0;
      line.remove_prefix(skip);
      continue;
    }
    std::size_t end = 1;
    while (end < line.size() && (quoted || line[end] != separator) &&
           padding(line.substr(end)) == 0)
      ++end;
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
  return groups.size() > 2 &&
         std::any_of(groups.begin() + 1, groups.end(), [](auto group) { return group.size() < 3; });
}

/// Commas separate, unless something else on the line does: then they may be decimal commas.
void tokenize(std::string_view line, Tokens& tokens) {
  if (line.find(';') != kNowhere) return tokenize(line, ';', tokens);
  if (line.find('|') != kNowhere) return tokenize(line, '|', tokens);
  tokenize(line, ',', tokens);
  if (!tokens.spaced || line.find(',') == kNowhere) return;
  tokenize(line, ';', tokens);
  for (std::string_view& word : tokens.words) {
    while (word.starts_with(',')) word.remove_prefix(1);
    while (word.ends_with(',')) word.remove_suffix(1);
  }
  std::erase(tokens.words, "");
  if (std::ranges::any_of(tokens.words, is_list)) tokenize(line, ',', tokens);
}

std::string_view without_comment(std::string_view line) {
  const std::string_view bare = trim(line);
  if (bare.starts_with('%') || bare.starts_with("//")) return {};
  const std::size_t hash = bare.find('#');
  if (hash == kNowhere || is_broken_cell(bare.substr(hash))) return bare;
  return hash == 0 || bare[hash - 1] == ' ' || bare[hash - 1] == '\t' ? bare.substr(0, hash) : bare;
}

bool is_web_page(std::string_view text) {
  const std::string start = to_lower(trim(text).substr(0, 1000));
  return start.starts_with('<') &&
         (start.find("html") != kNowhere || start.find("<head") != kNowhere);
}

[[noreturn]] void refuse_token(std::size_t line, std::string_view token) {
  const char* cause = "is not a number";
  if (to_sheet_number(token)) {
    cause = "is not finite";
  } else if (token.find(',') != kNowhere) {
    cause = "is not a plain number; write decimals with a point, and do not group thousands";
  }
  throw InputError(fmt::format("line {}: {} {}", line, quote(token), cause));
}

/// "2.000" is two thousand to a spreadsheet that writes semicolons or decimal commas.
class PointCheck {
 public:
  void add(std::size_t number, std::string_view line, const Tokens& tokens) {
    semicolons_ |= line.find(';') != kNowhere;
    for (const std::string_view word : tokens.words) {
      decimal_comma_ |= word.find(',') != kNowhere;
      if (word.find('.') == kNowhere) continue;
      const bool doubtful = could_be_grouped(word, '.');
      decimal_point_ |= !doubtful;
      if (doubtful && !first_doubt_) first_doubt_ = {number, word};
    }
  }

  void finish() const {
    if (!first_doubt_ || !(decimal_comma_ || (semicolons_ && !decimal_point_))) return;
    throw InputError(fmt::format(
        "line {}: the point in {} may group thousands; save the file with decimal points, no "
        "grouping, and commas or blanks between numbers",
        first_doubt_->first, quote(first_doubt_->second)));
  }

 private:
  bool semicolons_ = false;
  bool decimal_comma_ = false;
  bool decimal_point_ = false;
  std::optional<std::pair<std::size_t, std::string_view>> first_doubt_;
};

void scan_line(std::size_t number, const Tokens& tokens, NumberLines& result) {
  const std::size_t first = result.values.size();
  std::optional<std::string_view> bad;
  std::size_t words = 0;
  for (const std::string_view token : tokens.words) {
    const auto value = to_sheet_number(token);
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
  const bool worded = !to_sheet_number(tokens.words.front());
  const bool title = first == 0 && (worded || words > count);
  const bool label = worded && count <= 1 && tokens.words.front().find_first_of("0123456789") != 0;
  if (!title && !label) refuse_token(number, *bad);
  result.values.resize(first);
  if (!title) result.labels.push_back({number, first, *bad});
}

}  // namespace

bool is_broken_cell(std::string_view text) {
  return std::ranges::any_of(split("#N/A #DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL!", ' '),
                             [text](std::string_view error) { return text.starts_with(error); });
}

NumberLines scan_numbers(std::string_view text) {
  if (is_web_page(text)) {
    throw InputError("this is a web page and not an instance or a solution; download it again");
  }
  NumberLines result;
  Tokens tokens;
  PointCheck points;
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find('\n'), text.size() - 1) + 1;
    const std::string_view line = without_comment(text.substr(0, end));
    const std::size_t known = result.values.size();
    tokenize(line, tokens);
    if (!tokens.words.empty()) scan_line(number, tokens, result);
    if (result.values.size() > known) points.add(number, line, tokens);
    text.remove_prefix(end);
  }
  points.finish();
  return result;
}

}  // namespace dcsweep
