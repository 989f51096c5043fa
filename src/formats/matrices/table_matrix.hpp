// A matrix from a table of text, and how to tell it from a list of edges.
#pragma once

#include <string>
#include <vector>

#include "formats/file_options.hpp"
#include "formats/matrices/matrix_file.hpp"
#include "formats/text/table.hpp"

namespace dcsweep {

/// The readings that the table's shape allows, out of gset, edges and matrix; at least one.
std::vector<FileOptions::Format> table_formats(const Table& table, const FileOptions& options);

/// Whether the first row is 0, 1, ... above a square, as pandas writes a matrix with no index.
bool is_numbered_square(const Table& table);

struct TableMatrix {
  MatrixFile file;
  /// Of the rows and columns, if the table has them.
  std::vector<std::string> names;
};

/// A row on each line, perhaps with a header, and perhaps with labels down the side.
TableMatrix parse_table_matrix(const Table& table, const FileOptions& options);

}  // namespace dcsweep
