// Small tables of words and numbers, whose columns go by their titles: any separator, titles above
// the header, local numbers.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

struct SheetRow {
  static constexpr std::size_t kAbsent = std::string::npos;

  std::size_t line = 0;
  std::vector<std::string> cells;

  /// Trimmed; empty if the row has no such column.
  [[nodiscard]] std::string cell(std::size_t column) const;
  /// The column with the earliest of `titles`, which have spaces between them and are written as
  /// bare_title() gives them; or kAbsent.
  [[nodiscard]] std::size_t find(std::string_view titles) const;
};

/// In lower case, without spaces and punctuation.
std::string bare_title(std::string_view title);

/// Whether the cell is empty, or says that there is no value, as "n/a" does.
bool is_missing_cell(std::string_view cell);

struct Sheet {
  char separator = ',';
  SheetRow header;
  /// Those below the header, without comments, empty rows and repeats of the header.
  std::vector<SheetRow> rows;
  /// '.' or ',' once it is known, which gives "1,234" and "1.234" one reading each.
  char decimal_mark = 0;

  /// Looks for numbers such as "0,5" in these columns. They must all agree.
  void learn_decimal_mark(const std::vector<std::size_t>& columns);
  /// Throws InputError that names the line, unless the cell is a finite number with one reading.
  [[nodiscard]] double number(const SheetRow& row, std::size_t column) const;
};

using RowTest = std::function<bool(const SheetRow&)>;

/// The table below the first row that `is_header` accepts under some separator, if there is one. A
/// column of labels has an empty title. Throws InputError that names the line of an open quote, or
/// of a row that does not fit the header.
std::optional<Sheet> find_sheet(std::string_view text, const RowTest& is_header);

/// The same for a table of `width` columns with no titles, whose first row `is_first` accepts. The
/// labels that pandas and R add by default are left out.
std::optional<Sheet> find_bare_sheet(std::string_view text, std::size_t width,
                                     const RowTest& is_first);

}  // namespace dcsweep
