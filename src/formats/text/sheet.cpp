#include "formats/text/sheet.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

constexpr std::string_view kSheetSeparators = ";\t|,";

bool is_blank_cell(const std::string& cell) { return trim(cell).empty(); }

/// Gives the rows one by one, without comments and empty ones.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::optional<SheetRow> next() {
    while (!rest_.empty()) {
      SheetRow row = take_row();
      if (!row.cell(0).starts_with('#') && !std::ranges::all_of(row.cells, is_blank_cell)) {
        return row;
      }
    }
    return std::nullopt;
  }

  /// Moves all the rows that are left into the sheet.
  void finish(Sheet& sheet, std::size_t width) {
    while (std::optional<SheetRow> row = next()) sheet.rows.push_back(std::move(*row));
    if (open_quote_line_ != 0) {
      throw InputError(fmt::format("line {}: a quote is never closed", open_quote_line_));
    }
    for (const SheetRow& row : sheet.rows) {
      const auto beyond = std::span(row.cells).subspan(std::min(width, row.cells.size()));
      if (std::ranges::all_of(beyond, is_blank_cell)) continue;
      throw InputError(
          fmt::format("line {} has more than {} cells; do not group thousands, and put text with "
                      "'{}' in quotes",
                      row.line, width, separator_));
    }
  }

 private:
  /// A quote counts only where a cell begins, so one inside a note is just a character.
  SheetRow take_row() {
    SheetRow row{line_, {""}};
    while (!rest_.empty()) {
      const char c = rest_.front();
      rest_.remove_prefix(1);
      std::string& cell = row.cells.back();
      line_ += c == '\n' ? 1 : 0;
      if (open_quote_line_ != 0) {
        if (c == '"' && !rest_.starts_with('"')) {
          open_quote_line_ = 0;
          continue;
        }
        cell += c;
        if (c == '"') rest_.remove_prefix(1);
      } else if (c == '"' && is_blank_cell(cell)) {
        open_quote_line_ = line_;
      } else if (c == separator_) {
        row.cells.emplace_back();
      } else if (c == '\n') {
        break;
      } else {
        cell += c;
      }
    }
    return row;
  }

  std::string_view rest_;
  char separator_;
  std::size_t line_ = 1, open_quote_line_ = 0;
};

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
  static const auto words = split(" - ? na n/a #n/a nan null none", ' ');
  return std::ranges::count(words, to_lower(cell)) > 0;
}

void Sheet::learn_decimal_mark(const std::vector<std::size_t>& columns) {
  bool point = false, comma = false;
  for (const SheetRow& row : rows) {
    for (const std::size_t column : columns) {
      const std::string text = row.cell(column);
      const std::size_t at = text.find_first_of(".,");
      if (at == text.npos || could_be_grouped(text, text[at]) || !to_sheet_number(text)) continue;
      (text[at] == '.' ? point : comma) = true;
    }
  }
  if (point != comma) decimal_mark = point ? '.' : ',';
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

std::optional<Sheet> find_sheet(std::string_view text,
                                const std::function<bool(const SheetRow&)>& is_header) {
  for (const char separator : kSheetSeparators) {
    if (text.find(separator) == text.npos) continue;
    RowReader reader(text, separator);
    while (std::optional<SheetRow> header = reader.next()) {
      if (header->cells.size() < 2 || !is_header(*header)) continue;
      Sheet sheet{separator, std::move(*header), {}};
      reader.finish(sheet, sheet.header.cells.size());
      // The header comes again where two tables were joined.
      std::erase_if(sheet.rows, [&](const SheetRow& row) {
        return bare_title(row.cells[0]) == bare_title(sheet.header.cells[0]) && is_header(row);
      });
      return sheet;
    }
  }
  return std::nullopt;
}

std::optional<Sheet> find_bare_sheet(std::string_view text,
                                     const std::function<bool(const SheetRow&)>& is_first) {
  for (const char separator : kSheetSeparators) {
    RowReader reader(text, separator);
    const std::optional<SheetRow> first = reader.next();
    if (!first || !is_first(*first)) continue;
    Sheet sheet{separator, {}, {*first}};
    reader.finish(sheet, first->cells.size());
    return sheet;
  }
  return std::nullopt;
}

}  // namespace dcsweep
