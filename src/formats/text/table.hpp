// Text in rows and columns: its separator, titles, header and labels, whatever the table is for.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "formats/file_options.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {

/// Those that a table may have beside blanks, in the order in which they are tried.
constexpr std::string_view kSeparators = ";\t|,";

/// A table whose fields are separated by blanks, or by whichever of kSeparators most of its first
/// lines use. Comments start with # or %. Throws InputError for text that is known to be no table.
Records table_records(std::string_view text);

struct Table {
  /// On the first row below any titles. If that is a header, it has a field for every column.
  Records first;
  /// The number of fields that most rows after that one have, and how many such rows follow.
  std::size_t width = 0;
  std::size_t later_rows = 0;
  /// Whether the first row is a header, if the user or the table's form says so. Otherwise the
  /// reader decides, which knows what the rows should hold.
  std::optional<bool> header = {};
  /// The leading columns that only label the rows. They count in `width`.
  std::size_t labels = 0;
  std::vector<std::string> warnings = {};

  /// These pass over the labels.
  [[nodiscard]] bool all_numbers(const Records& row) const;
  [[nodiscard]] bool no_numbers(const Records& row) const;
};

/// Whether a row has titles that the reader knows, such as "source" and "target".
using KnowsTitles = bool (*)(const Records& row);

/// Heeds the options `header` and `row_labels`. Points into `text`. Throws InputError if there is
/// no row.
Table survey_table(std::string_view text, const FileOptions& options, KnowsTitles knows);

/// In lower case, without blanks, underscores and hyphens: "LMO calls" is "lmocalls".
std::string title_key(std::string_view title);

/// The column with the earliest of `keys`, which have spaces between them.
std::optional<std::size_t> titled_column(const Records& header, std::string_view keys);

}  // namespace dcsweep
