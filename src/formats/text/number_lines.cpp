#include "formats/text/number_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/decimal_marks.hpp"
#include "formats/text/other_formats.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {
namespace {

struct Words {
  std::vector<std::string_view> all;
  bool empty_cell = false;
  /// Whether two words have only blanks between them.
  bool spaced = false;
};

bool holds(std::string_view text, char c) { return text.find(c) != std::string_view::npos; }

/// Blanks separate numbers within a cell too, and quotes around a number mean nothing.
void split_cells(std::string_view line, char separator, Words& words) {
  words.all.clear();
  words.empty_cell = words.spaced = false;
  Syntax syntax{.comment_marks = "", .separator = separator, .trailing_comments = false};
  syntax.quotes = std::ranges::count(line, '"') % 2 == 0;
  Records cells(line, syntax);
  cells.next();
  bool after_empty_cell = false;
  for (const std::string_view cell : cells.fields()) {
    const std::size_t known = words.all.size();
    if (std::ranges::all_of(cell, [](char c) { return static_cast<signed char>(c) > '"'; })) {
      if (!cell.empty()) words.all.push_back(cell);
    } else if (Records inner(cell,
                             {.comment_marks = "", .trailing_comments = false, .quotes = false});
               inner.next()) {
      for (std::string_view word : inner.fields()) {
        while (word.starts_with('"')) word.remove_prefix(1);
        while (word.ends_with('"')) word.remove_suffix(1);
        if (!word.empty()) words.all.push_back(word);
      }
    }
    const std::size_t added = words.all.size() - known;
    words.empty_cell |= added > 0 && known > 0 && after_empty_cell;
    words.spaced |= added > 1;
    after_empty_cell = added == 0;
  }
}

/// As in "3,1,2", which is neither a decimal nor grouped in thousands.
bool is_list(std::string_view word) {
  const auto groups = split(word, ',');
  return groups.size() > 2 &&
         std::any_of(groups.begin() + 1, groups.end(), [](auto group) { return group.size() < 3; });
}

/// Commas separate, unless something else on the line does: then they may be decimal commas.
void split_words(const Records& row, Words& words) {
  const std::string_view line = row.whole_line();
  if (holds(line, ';')) return split_cells(line, ';', words);
  if (holds(line, '|')) return split_cells(line, '|', words);
  if (!holds(line, ',') && !holds(line, '"')) {
    words.all.assign(row.fields().begin(), row.fields().end());
    words.empty_cell = false;
    return;
  }
  split_cells(line, ',', words);
  if (!words.spaced || !holds(line, ',')) return;
  split_cells(line, ';', words);
  for (std::string_view& word : words.all) {
    while (word.starts_with(',')) word.remove_prefix(1);
    while (word.ends_with(',')) word.remove_suffix(1);
  }
  std::erase(words.all, "");
  if (std::ranges::any_of(words.all, is_list)) split_cells(line, ',', words);
}

[[noreturn]] void refuse_token(std::size_t line, std::string_view token) {
  const char* cause = "is not a number";
  if (to_sheet_number(token)) {
    cause = "is not finite";
  } else if (holds(token, ',')) {
    cause = "is not a plain number; write decimals with a point, and do not group thousands";
  }
  throw InputError(fmt::format("line {}: {} {}", line, quote(token), cause));
}

class NumberScanner {
 public:
  void add(const Records& row) {
    split_words(row, words_);
    if (words_.all.empty() || !add_numbers(row.line())) return;
    has_semicolons_ |= holds(row.raw_line(), ';') && holds(row.whole_line(), ';');
    if (!holds(row.raw_line(), '.') && !holds(row.raw_line(), ',')) return;
    for (const std::string_view word : words_.all) marks_.add(row.line(), word);
  }

  NumberLines finish() && {
    if (doubtful_ && marks_.mark() != ',') refuse_token(doubtful_->first, doubtful_->second);
    marks_.refuse_grouping_points(has_semicolons_);
    return std::move(result_);
  }

 private:
  /// False for a line that is a title or a label.
  bool add_numbers(std::size_t line) {
    const std::size_t first = result_.values.size();
    std::optional<std::string_view> bad;
    std::optional<std::string_view> doubtful;
    for (const std::string_view word : words_.all) {
      auto value = to_sheet_number(word);
      if (!value) {
        value = to_comma_decimal(word);
        if (value && !doubtful) doubtful = word;
      }
      if (value) result_.values.push_back(*value);
      if (!bad && !(value && std::isfinite(*value))) bad = word;
    }
    const std::size_t count = result_.values.size() - first;
    if (!bad) {
      if (words_.empty_cell) {
        throw InputError(fmt::format("line {} has an empty cell; write 0 if that is meant", line));
      }
      if (doubtful && !doubtful_) doubtful_ = {line, *doubtful};
      result_.lines.push_back({line, first, count});
      return true;
    }
    const std::string_view front = words_.all.front();
    const bool worded = !is_number(front);
    const bool title = first == 0 && (worded || words_.all.size() > 2 * count);
    const bool label = worded && count <= 1 && front.find_first_of("0123456789") != 0;
    if (!title && !label) refuse_token(line, *bad);
    result_.values.resize(first);
    if (!title) result_.labels.push_back({line, first, std::string(*bad)});
    return false;
  }

  NumberLines result_;
  Words words_;
  DecimalMarks marks_;
  bool has_semicolons_ = false;
  /// The first number such as "1,234", with its line.
  std::optional<std::pair<std::size_t, std::string_view>> doubtful_;
};

}  // namespace

NumberLines scan_numbers(std::string_view text) {
  refuse_other_format(text);
  // The brackets of a matrix as Python or MATLAB print it are as good as blanks.
  std::string bare;
  if (holds(text, '[') || holds(text, ']')) {
    bare = text;
    std::ranges::replace_if(bare, [](char c) { return c == '[' || c == ']'; }, ' ');
    text = bare;
  }
  NumberScanner scanner;
  for (Records row(text, Syntax{.quotes = false}); row.next();) {
    if (!row[0].starts_with("//")) scanner.add(row);
  }
  return std::move(scanner).finish();
}

}  // namespace dcsweep
