#include "formats/text/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/decimal_marks.hpp"
#include "formats/text/labels.hpp"
#include "formats/text/table.hpp"

namespace dcsweep {
namespace {

/// Blanks come last, since a cell between other separators may hold them.
std::string sheet_separators() { return std::string(kSeparators) + kBlanks + ':'; }

/// The cells of a sheet hold free text, in which only blanks set a # apart as a comment.
Records sheet_records(std::string_view text, char separator) {
  return {text, Syntax{.separator = separator, .trailing_comments = separator == kBlanks}};
}

SheetRow sheet_row(const Records& row) {
  SheetRow result{row.line(), std::vector<std::string>(row.written_size())};
  for (std::size_t k = 0; k < row.size(); ++k) result.cells[k] = row.text(k);
  return result;
}

/// Moves on while the text has rows under this separator, which may well be the wrong one.
bool try_next(Records& row) {
  try {
    return row.next();
  } catch (const InputError&) {
    return false;
  }
}

/// Takes all rows below this one, but those that repeat the header where two tables were joined.
void add_rows(Sheet& sheet, Records row, std::size_t width, const RowTest& is_header) {
  while (row.next()) {
    // A spreadsheet puts quotes around a comment that holds its separator.
    if (row[0].starts_with('#') && row.is_quoted(0)) continue;
    SheetRow cells = sheet_row(row);
    if (is_header(cells)) continue;
    if (row.size() > width) {
      throw InputError(
          fmt::format("line {} has more than {} cells; do not group thousands, and put text with "
                      "'{}' in quotes",
                      row.line(), width, sheet.separator));
    }
    if (sheet.separator == kBlanks && row.size() < width) {
      throw InputError(fmt::format(
          "line {} has {} cells instead of {}; between blanks, write NA where there is no value",
          row.line(), row.size(), width));
    }
    sheet.rows.push_back(std::move(cells));
  }
}

std::optional<Sheet> sheet_below_header(std::string_view text, const RowTest& is_header) {
  for (const char separator : sheet_separators()) {
    if (text.find(separator) == text.npos) continue;
    for (Records row = sheet_records(text, separator); try_next(row);) {
      if (row.size() < 2 || !is_header(sheet_row(row))) continue;
      if (short_header_evidence(row, true) != Evidence::none) row.add_empty_title();
      Sheet sheet{separator, sheet_row(row), {}};
      add_rows(sheet, row, row.written_size(), is_header);
      return sheet;
    }
  }
  return std::nullopt;
}

/// From "1 652", "1'652", "1,652.5" or "1.652.000"; nothing from "1,652", which may be a decimal.
std::optional<double> to_grouped_number(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789";
  const std::size_t first = text.find_first_of(kDigits);
  const std::size_t lead_end = text.find_first_not_of(kDigits, first);
  if (lead_end == text.npos || lead_end > first + 3 || text[first] == '0') return std::nullopt;
  for (const std::string_view mark : {" ", "\xA0", "'", "\u2019", "_", ",", "."}) {
    std::string plain(text.substr(0, lead_end));
    std::string_view rest = text.substr(lead_end);
    int groups = 0;
    for (; rest.starts_with(mark); ++groups) {
      rest.remove_prefix(mark.size());
      if (std::min(rest.find_first_not_of(kDigits), rest.size()) != 3) return std::nullopt;
      plain += rest.substr(0, 3);
      rest.remove_prefix(3);
    }
    if (groups == 0) continue;
    if (groups == 1 && rest.empty() && (mark == "," || mark == ".")) return std::nullopt;
    if (!rest.empty() && rest[0] != ',' && rest[0] != '.') return std::nullopt;
    return to_sheet_number(plain.append(rest));
  }
  return std::nullopt;
}

}  // namespace

std::string SheetRow::cell(std::size_t column) const {
  return column < cells.size() ? with_plain_spaces(trim(cells[column])) : "";
}

std::size_t SheetRow::find(std::string_view titles) const {
  for (const std::string_view title : split(titles, ' ')) {
    const auto found = std::ranges::find(cells, title, bare_title);
    if (found != cells.end()) return found - cells.begin();
  }
  return kAbsent;
}

std::string bare_title(std::string_view title) {
  std::string letters = to_lower(title);
  std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
  return letters;
}

bool is_missing_cell(std::string_view cell) {
  static const auto words = split(
      " - -- --- \u2013 \u2014 . ? na n/a n.a. #n/a <na> nan -nan nan(ind) -nan(ind) nat null none "
      "nil nothing missing \\n []",
      ' ');
  return std::ranges::count(words, to_lower(cell)) > 0;
}

void Sheet::learn_decimal_mark(const std::vector<std::size_t>& columns) {
  DecimalMarks marks;
  for (const SheetRow& row : rows) {
    for (const std::size_t column : columns) {
      if (column < row.cells.size()) marks.add(row.line, row.cells[column]);
    }
  }
  decimal_mark = marks.mark();
}

double Sheet::number(const SheetRow& row, std::size_t column) const {
  const std::string text = row.cell(column);
  for (const std::string_view mark : {".", ","}) {
    if (decimal_mark == 0 || !could_be_grouped(text, mark[0])) continue;
    const auto value = to_sheet_number(replace_all(text, mark, mark[0] == decimal_mark ? "." : ""));
    if (value) return *value;
  }
  if (const auto value = to_grouped_number(text); value && std::isfinite(*value)) return *value;
  const auto value = to_sheet_number(text);
  // Where semicolons separate cells, "3.139" is how a spreadsheet groups 3139.
  const bool grouped = separator == ';' && could_be_grouped(text, '.');
  if (value && std::isfinite(*value) && !grouped) return *value;
  throw InputError(fmt::format(
      "line {}: {} is not a plain number; write all of its digits, and do not group thousands",
      row.line, quote(text)));
}

std::optional<Sheet> find_sheet(std::string_view text, const RowTest& is_header) {
  if (std::optional<Sheet> sheet = sheet_below_header(text, is_header)) return sheet;
  // NumPy's savetxt and gnuplot's users write the header as a comment.
  if (!text.starts_with('#') && !text.starts_with('%')) return std::nullopt;
  return sheet_below_header(text.substr(std::min(text.find_first_not_of("#% "), text.size())),
                            is_header);
}

std::optional<Sheet> find_bare_sheet(std::string_view text, std::size_t width,
                                     const RowTest& is_first) {
  for (const char separator : sheet_separators()) {
    Records top = sheet_records(text, separator);
    Records row = top;
    if (!try_next(row)) continue;
    const std::size_t untitled = row[0].empty() ? 1 : 0;
    if (row.size() == width + untitled &&
        (has_numbered_titles(row, untitled) || has_lettered_titles(row, untitled))) {
      top = row;
      if (!try_next(row)) continue;
    }
    const bool has_labels = row.size() == width + 1 && !is_number(row[1]) &&
                            (top.size() > 0 || counts_rows(row, 0) || counts_rows(row, 1));
    const auto without_label = [has_labels](SheetRow cells) {
      if (has_labels) cells.cells.erase(cells.cells.begin());
      return cells;
    };
    if (!is_first(without_label(sheet_row(row)))) continue;
    Sheet sheet{separator, {}, {}};
    add_rows(sheet, top, width + (has_labels ? 1 : 0), [](const SheetRow&) { return false; });
    for (SheetRow& cells : sheet.rows) cells = without_label(std::move(cells));
    return sheet;
  }
  return std::nullopt;
}

}  // namespace dcsweep
