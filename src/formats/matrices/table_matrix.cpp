#include "formats/matrices/table_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/graphs/edge_list.hpp"
#include "formats/text/labels.hpp"

namespace dcsweep {
namespace {

using Format = FileOptions::Format;

/// Whether every row from this one on has two whole numbers from 0 to `most` after its labels.
bool starts_with_vertices(Records row, std::size_t labels, double most) {
  const auto is_vertex = [most](std::string_view field) {
    const double value = to_sheet_number(field).value_or(-1);
    return value >= 0 && value <= most && value == std::floor(value);
  };
  for (; row.size() > 0; row.next()) {
    if (!is_vertex(row[labels]) || !is_vertex(row[labels + 1])) return false;
  }
  return true;
}

/// For a small square of numbers from this row on.
bool is_symmetric_or_has_no_loops(Records row, std::size_t labels) {
  std::vector<Records> rows;
  for (; row.size() > 0; row.next()) rows.push_back(row);
  bool symmetric = true;
  bool no_loops = true;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    no_loops &= to_sheet_number(rows[i][labels + i]) == 0.0;
    for (std::size_t j = 0; j < i; ++j) {
      symmetric &= to_sheet_number(rows[i][labels + j]) == to_sheet_number(rows[j][labels + i]);
    }
  }
  return symmetric || no_loops;
}

/// Words, or pandas' numbers. Up to three of those are as likely the first row.
bool has_matrix_header(const Table& table) {
  if (table.header) return *table.header;
  return table.no_numbers(table.first) || (table.width > 3 && is_numbered_square(table));
}

/// With no header, labels show in one column more than a square has, of names or of a count.
bool has_labels_beside_square(const Table& table, const FileOptions& options) {
  if (table.labels > 0 || options.row_labels || table.header == true) return false;
  if (table.width != table.later_rows + 2 || table.first.size() != table.width) return false;
  if (table.later_rows < 2 || !is_number(table.first[1])) return false;
  return !is_number(table.first[0]) ||
         (table.later_rows > 2 && (counts_rows(table.first, 0) || counts_rows(table.first, 1)));
}

/// R writes the column "1" as X1, and "New York" as New.York.
bool is_same_name(std::string_view label, std::string_view title) {
  const auto letters = [](std::string_view name) {
    std::string kept(name);
    std::erase_if(kept, [](unsigned char c) { return c < 0x80 && std::isalnum(c) == 0; });
    return kept;
  };
  if (is_number(label) && is_number(title)) return to_sheet_number(label) == to_sheet_number(title);
  return letters(label) == letters(title) || "X" + letters(label) == letters(title);
}

/// Row k and column k of a square must stand for the same thing, unless one side has no names of
/// its own. A cross-table lists only the names that occur, and sorts each side.
void check_labels_match_titles(const Table& table) {
  const Records& header = table.first;
  const std::size_t first = table.labels;
  Records row = header.following();
  const bool rows_count = counts_rows(row, 0) || counts_rows(row, 1);
  if (rows_count && table.no_numbers(header)) return;
  if (has_lettered_titles(header, first) && row[0].substr(0, 1) != header[first].substr(0, 1))
    return;
  if (has_numbered_titles(header, first) && !is_number(row[0])) return;
  for (std::size_t k = first; row.size() > 0; ++k, row.next()) {
    if (is_same_name(row[0], header[k])) continue;
    row.fail(fmt::format(
        "the row is labelled {}, but the column in its place {}; give rows and columns the same "
        "names in the same order, or if the labels mean nothing, {}",
        quote(row[0]), quote(header[k]), option_advice("row_labels=true")));
  }
}

}  // namespace

bool is_numbered_square(const Table& table) {
  return table.later_rows == table.width && table.first.size() == table.width &&
         has_numbered_titles(table.first);
}

std::vector<Format> table_formats(const Table& table, const FileOptions& options) {
  const Records& first = table.first;
  if (first.size() == 2 && table.all_numbers(first) && !table.header && table.labels == 0) {
    const double vertices = to_sheet_number(first[0]).value_or(0);
    if (table.width == 3 && vertices > 0) return {Format::gset};
    const bool counts_edges = to_sheet_number(first[1]) == static_cast<double>(table.later_rows);
    if (table.width == 2 && counts_edges && starts_with_vertices(first.following(), 0, vertices)) {
      return {Format::gset, Format::edges};
    }
  }
  const bool header = has_matrix_header(table);
  const Records top = header ? first.following() : first;
  const std::size_t columns = table.width - table.labels;
  const bool repeats = header && first.size() == table.width && repeats_titles(first, 1);
  if (repeats && table.labels > 0 && !is_number(first[1])) return {Format::matrix};
  if (names_edge_columns(first) || options.weight_column) return {Format::edges};
  if (table.width > 4 && has_labels_beside_square(table, options)) return {Format::matrix};
  if (table.later_rows + (header ? 0 : 1) != columns) return {Format::edges};
  if (columns > 3) return {Format::matrix};
  if (!table.all_numbers(top) || top.size() != table.width) return {Format::edges};
  if (!starts_with_vertices(top, table.labels, kMaxSparseSize)) return {Format::matrix};
  if (table.labels > 0 && header && is_symmetric_or_has_no_loops(top, table.labels)) {
    return {Format::matrix};
  }
  return {Format::edges, Format::matrix};
}

TableMatrix parse_table_matrix(const Table& table, const FileOptions& options) {
  TableMatrix result;
  std::vector<std::string>& warnings = result.file.warnings = table.warnings;
  Records row = table.first;
  std::size_t labels = table.labels;
  const bool header = has_matrix_header(table);
  if (header) {
    if (row.size() == table.width) {
      for (std::size_t k = labels; k < row.size(); ++k) result.names.push_back(row.text(k));
      const bool is_square = table.later_rows + labels == table.width;
      if (labels > 0 && is_square && !options.row_labels && !row.following()[0].empty()) {
        check_labels_match_titles(table);
      }
    }
    if (!table.header && table.all_numbers(row)) {
      warnings.push_back(
          fmt::format("line {} is taken as a header that numbers the columns; if it is a row, {}",
                      row.line(), option_advice("header=false")));
    }
    row.require("the matrix");
  } else if (has_labels_beside_square(table, options)) {
    labels = 1;
    warnings.push_back("the first column is taken as the rows' labels; to choose, " +
                       option_advice("row_labels=true or false"));
  } else if (!table.header && table.later_rows != table.width - 1 && row.size() > 1 &&
             has_numbered_titles(row)) {
    warnings.push_back(
        fmt::format("line {} is taken as a row, though it may number the columns; to choose, {}",
                    row.line(), option_advice("header=false or true")));
  }
  // Titles that only count give way to the rows' own names.
  const bool names_rows = labels > 0 && !is_number(row[0]) && !row[0].empty() &&
                          (!header || has_numbered_titles(table.first, labels) ||
                           has_lettered_titles(table.first, labels));
  if (names_rows) result.names.clear();

  MatrixData& matrix = result.file.matrix;
  matrix.columns = static_cast<int>(table.width - labels);
  const std::string form = fmt::format("{} numbers as in the other rows", matrix.columns);
  for (; row.size() > 0; row.next(), ++matrix.rows) {
    row.expect_size(table.width, table.width, form);
    if (names_rows) result.names.push_back(row.text(0));
    for (std::size_t k = labels; k < table.width; ++k) matrix.dense.push_back(row.entry(k));
  }
  return result;
}

}  // namespace dcsweep
