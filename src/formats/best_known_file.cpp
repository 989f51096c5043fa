#include "formats/best_known_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/unicode.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

constexpr std::size_t kMaxTableBytes = std::size_t{64} << 20;
constexpr std::size_t kAbsent = std::string::npos;
constexpr std::string_view kCostTitles = "bestknown bestknowncost bks best cost value";

struct Row {
  std::size_t line = 0;
  std::vector<std::string> cells;

  [[nodiscard]] std::string cell(std::size_t column) const {
    return column < cells.size() ? with_plain_spaces(trim(cells[column])) : "";
  }
};

struct Table {
  char separator = ',';
  std::vector<Row> rows;
  std::size_t open_quote_line = 0;
  std::size_t first_row = 0;
  std::size_t instance = 0;
  std::size_t cost = 1;
  std::size_t size = kAbsent;
};

/// A quote counts only where a cell begins, so one inside a note is just a character.
Table split_cells(std::string_view text, char separator) {
  Table table;
  table.separator = separator;
  table.rows.push_back({1, {""}});
  std::size_t line = 1;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    std::string& cell = table.rows.back().cells.back();
    line += c == '\n' ? 1 : 0;
    if (table.open_quote_line != 0) {
      if (c != '"' || text.substr(i).starts_with("\"\"")) {
        cell += text[c == '"' ? ++i : i];
      } else {
        table.open_quote_line = 0;
      }
    } else if (c == '"' && trim(cell).empty()) {
      table.open_quote_line = line;
    } else if (c == separator) {
      table.rows.back().cells.emplace_back();
    } else if (c == '\n') {
      table.rows.push_back({line, {""}});
    } else {
      cell += c;
    }
  }
  std::erase_if(table.rows, [](const Row& row) {
    return row.cell(0).starts_with('#') ||
           std::ranges::all_of(row.cells,
                               [](const std::string& cell) { return trim(cell).empty(); });
  });
  return table;
}

/// The column with the earliest of `titles`, whatever its case, spaces and punctuation.
std::size_t find_column(const Row& row, std::string_view titles) {
  for (const std::string_view title : split(titles, ' ')) {
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      std::string letters = to_lower(row.cells[column]);
      std::erase_if(letters, [](char c) { return c < 'a' || c > 'z'; });
      if (letters == title) return column;
    }
  }
  return kAbsent;
}

bool find_header(Table& table) {
  for (const Row& row : table.rows) {
    const std::size_t instance = find_column(row, "instance name");
    const std::size_t cost = find_column(row, kCostTitles);
    if (instance == kAbsent || cost == kAbsent) continue;
    table.first_row = &row - table.rows.data() + 1;
    table.instance = instance;
    table.cost = cost;
    table.size = find_column(row, "n size");
    return true;
  }
  return false;
}

bool starts_as_number(const std::string& cell) {
  return to_sheet_number(cell) || cell.find_first_of("123456789") == 0;
}

Table find_table(std::string_view text) {
  constexpr std::string_view kSeparators = ";\t|,";
  for (const char separator : kSeparators) {
    if (Table table = split_cells(text, separator); find_header(table)) return table;
  }
  for (const char separator : kSeparators) {
    Table table = split_cells(text, separator);
    if (!table.rows.empty() && table.rows[0].cells.size() == 2 &&
        starts_as_number(table.rows[0].cell(1))) {
      return table;
    }
  }
  throw InputError("expected a header with the columns instance and best_known");
}

/// From "1 652", "1'652", "1,652.5" or "1.652.000"; nothing from "1,652", which may be a decimal.
std::optional<double> to_grouped_number(std::string_view text) {
  constexpr std::string_view kDigits = "0123456789";
  const std::size_t first = text.find_first_of(kDigits);
  const std::size_t lead_end = text.find_first_not_of(kDigits, first);
  if (lead_end == kAbsent || lead_end > first + 3 || text[first] == '0') return std::nullopt;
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

double read_number(const Table& table, const Row& row, std::size_t column) {
  const std::string text = row.cell(column);
  if (const auto value = to_grouped_number(text); value && std::isfinite(*value)) return *value;
  const auto value = to_sheet_number(text);
  // Where semicolons separate cells, "3.139" is how a spreadsheet groups 3139.
  const bool grouped = table.separator == ';' && could_be_grouped(text, '.');
  if (value && std::isfinite(*value) && !grouped) return *value;
  throw InputError(fmt::format(
      "line {}: {} is not a plain number; write all of its digits, and do not group thousands",
      row.line, quote(text)));
}

bool is_missing(const std::string& cell) {
  return std::ranges::count(split(" - ? na n/a #n/a nan null none", ' '), to_lower(cell)) > 0;
}

}  // namespace

std::vector<BestKnown> parse_best_known(std::string_view text) {
  const Table table = find_table(text);
  if (table.open_quote_line != 0) {
    throw InputError(fmt::format("line {}: a quote is never closed", table.open_quote_line));
  }
  const std::size_t width = table.first_row > 0 ? table.rows[table.first_row - 1].cells.size() : 2;
  std::vector<BestKnown> costs;
  for (const Row& row : std::span(table.rows).subspan(table.first_row)) {
    const auto beyond = std::span(row.cells).subspan(std::min(width, row.cells.size()));
    if (std::ranges::any_of(beyond, [](const std::string& cell) { return !trim(cell).empty(); })) {
      throw InputError(
          fmt::format("line {} has more than {} cells; do not group thousands, and put text with "
                      "'{}' in quotes",
                      row.line, width, table.separator));
    }
    // The header comes again where two tables were joined.
    if (is_missing(row.cell(table.cost)) || find_column(row, kCostTitles) == table.cost) continue;
    BestKnown best{row.cell(table.instance), read_number(table, row, table.cost), {}, row.line};
    if (!is_missing(row.cell(table.size))) best.size = read_number(table, row, table.size);
    costs.push_back(std::move(best));
  }
  return costs;
}

std::vector<BestKnown> read_best_known(const std::filesystem::path& path) {
  const std::string text = read_text(path, kMaxTableBytes);
  try {
    return parse_best_known(text);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace dcsweep
