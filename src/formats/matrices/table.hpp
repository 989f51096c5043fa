// Text in rows and columns, which may be a Gset file, an edge list or a matrix.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "formats/file_options.hpp"
#include "formats/matrices/matrix_file.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {

struct Table {
  /// On the first row below any titles, which may be a header.
  Records first;
  /// The number of fields that most rows after that one have, and how many such rows follow.
  std::size_t width = 0;
  std::size_t later_rows = 0;
  std::vector<std::string> warnings;
};

/// Points into `text`. Throws InputError if there is no row.
Table survey_table(std::string_view text);

bool all_numbers(const Records& row);
bool no_numbers(const Records& row);

/// The readings that the table's shape allows, out of gset, edges and matrix; at least one.
std::vector<FileOptions::Format> table_formats(const Table& table, const FileOptions& options);

struct TableMatrix {
  MatrixFile file;
  /// From the header, if there is one.
  std::vector<std::string> names;
};

/// A row on each line, perhaps with a header, or with a header and the same names down the side.
TableMatrix parse_table_matrix(const Table& table, const FileOptions& options);

}  // namespace dcsweep
