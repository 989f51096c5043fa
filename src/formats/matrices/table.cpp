#include "formats/matrices/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/graphs/edge_list.hpp"

namespace dcsweep {
namespace {

using Format = FileOptions::Format;

std::size_t usual_width(Records row) {
  constexpr int kSample = 50;
  std::map<std::size_t, int> counts;
  std::size_t usual = row.size();
  for (int k = 0; k < kSample && row.next(); ++k) {
    if (++counts[row.size()] >= counts[usual]) usual = row.size();
  }
  return usual;
}

/// Words that do not fit the table. Among names they could be an edge that lacks a field, so there
/// they count only if alone or above a header.
bool is_title(const Records& row, std::size_t width) {
  if (row.size() == width || is_number(row[0]) || row[0].empty()) return false;
  if (row.size() == 1) return true;
  Records below = row;
  while (below.next() && below.size() != width) continue;
  return is_number(below[0]) || no_numbers(below);
}

/// Whether every row from this one on starts with two whole numbers from 0 to `most`.
bool starts_with_vertices(Records row, double most) {
  const auto is_vertex = [most](std::string_view field) {
    const double value = to_sheet_number(field).value_or(-1);
    return value >= 0 && value <= most && value == std::floor(value);
  };
  for (; row.size() > 0; row.next()) {
    if (!is_vertex(row[0]) || !is_vertex(row[1])) return false;
  }
  return true;
}

Records second_row(const Table& table) {
  Records row = table.first;
  row.next();
  return row;
}

/// As pandas and R write a matrix: each row starts with the name of its column.
bool has_row_names(const Table& table) {
  if (table.first.size() != table.later_rows + 1 || table.width != table.first.size()) return false;
  if (table.later_rows == 0 || is_number(table.first[0])) return false;
  Records row = table.first;
  for (std::size_t k = 1; row.next(); ++k) {
    // Any symmetric matrix repeats its first row down the side, so numbers must count the rows.
    const bool counts = row[0] == std::to_string(table.first[1] == "0" ? k - 1 : k);
    if (row[0] != table.first[k] || (is_number(row[0]) && !counts)) return false;
  }
  return true;
}

/// Words, or the numbers 0, 1, ... that pandas gives to columns with no names.
bool has_matrix_header(const Table& table, const FileOptions& options) {
  if (options.header) return *options.header;
  if (no_numbers(table.first)) return true;
  if (table.later_rows != table.width || table.width < 4) return false;
  for (std::size_t k = 0; k < table.width; ++k) {
    if (table.first[k] != std::to_string(k)) return false;
  }
  return true;
}

}  // namespace

bool all_numbers(const Records& row) { return std::ranges::all_of(row.fields(), is_number); }
bool no_numbers(const Records& row) { return std::ranges::none_of(row.fields(), is_number); }

Table survey_table(std::string_view text) {
  constexpr std::size_t kMaxTitles = 10;
  Table table{table_records(text), 0, 0, {}};
  if (!table.first.next()) throw InputError("it is empty, or holds only comments");
  table.width = usual_width(table.first);
  while (table.warnings.size() < kMaxTitles && is_title(table.first, table.width)) {
    table.warnings.push_back(fmt::format("line {}: {} is taken as a title", table.first.line(),
                                         quote(table.first.whole_line())));
    table.first.require("any data");
  }
  for (Records row = table.first; row.next();) ++table.later_rows;
  return table;
}

std::vector<Format> table_formats(const Table& table, const FileOptions& options) {
  const Records& first = table.first;
  if (has_row_names(table)) return {Format::matrix};
  if (first.size() == 2 && all_numbers(first) && !options.header) {
    const double vertices = to_sheet_number(first[0]).value_or(0);
    if (table.width == 3 && vertices > 0) return {Format::gset};
    const bool counts_edges = to_sheet_number(first[1]) == static_cast<double>(table.later_rows);
    if (table.width == 2 && counts_edges && starts_with_vertices(second_row(table), vertices)) {
      return {Format::gset, Format::edges};
    }
  }
  const bool header = has_matrix_header(table, options);
  const Records top = header ? second_row(table) : first;
  const bool square = table.later_rows + (header ? 0 : 1) == table.width;
  if (!square || names_edge_columns(first) || options.weight_column) return {Format::edges};
  if (table.width > 3) return {Format::matrix};
  if (!all_numbers(top) || top.size() != table.width) return {Format::edges};
  if (!starts_with_vertices(top, kMaxSparseSize)) return {Format::matrix};
  return {Format::edges, Format::matrix};
}

TableMatrix parse_table_matrix(const Table& table, const FileOptions& options) {
  TableMatrix result;
  result.file.warnings = table.warnings;
  const std::size_t skipped = has_row_names(table) ? 1 : 0;
  Records row = table.first;
  if (skipped > 0 || has_matrix_header(table, options)) {
    if (row.size() == table.width) {
      result.names.assign(row.fields().begin() + static_cast<int>(skipped), row.fields().end());
    }
    if (!options.header && all_numbers(row)) {
      result.file.warnings.push_back(
          fmt::format("line {} is taken as a header that numbers the columns; if it is a row, {}",
                      row.line(), option_advice("header=false")));
    }
    row.require("the matrix");
  }
  MatrixData& matrix = result.file.matrix;
  matrix.columns = static_cast<int>(table.width - skipped);
  const std::string form = fmt::format("{} numbers as in the other rows", matrix.columns);
  for (; row.size() > 0; row.next(), ++matrix.rows) {
    row.expect_size(table.width, table.width, form);
    for (std::size_t k = skipped; k < table.width; ++k) matrix.dense.push_back(row.entry(k));
  }
  return result;
}

}  // namespace dcsweep
