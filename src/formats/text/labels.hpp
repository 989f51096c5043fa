// The labels that pandas and R add to a table by default: titles such as 0, 1 or V1, V2 above the
// columns, and a column that numbers or names the rows. Only a table's first rows are looked at.
#pragma once

#include <cstddef>
#include <string_view>

#include "formats/text/records.hpp"

namespace dcsweep {

/// As a vertex or a row's number is written: digits alone.
bool is_digits(std::string_view field);

/// Whether the fields from `first` on are 0, 1, 2 and so on, as pandas titles columns with no
/// names.
bool has_numbered_titles(const Records& row, std::size_t first = 0);

/// The same for V1, V2 or X1, X2 and the like, as R and spreadsheets title them.
bool has_lettered_titles(const Records& row, std::size_t first = 0);

/// Whether the first fields from this row on count up from `start`.
bool counts_rows(Records row, std::size_t start);

/// Whether the first fields from this row on all differ, as the labels of sorted or chosen rows do.
bool has_distinct_starts(const Records& top);

/// Whether the rows below start with the header's fields from `first` on, and there are no more.
bool repeats_titles(const Records& header, std::size_t first);

enum class Evidence { none, likely, certain };

/// For a row with one field fewer than those below it: whether it is a header that has no title for
/// a column of labels, as R writes it, and pandas between blanks. It could also be the file's
/// title, or a row that lacks a field. `is_known` says that its titles are those of a header.
Evidence short_header_evidence(const Records& row, bool is_known);

/// For a table with no header: whether its form shows that its first column labels the rows.
bool starts_with_labels(const Records& row);

}  // namespace dcsweep
