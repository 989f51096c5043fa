#include "formats/matrices/matrix_market.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {
namespace {

struct Banner {
  bool coordinate = false;
  bool pattern = false;
  /// The factor from an entry to its mirror image: 1, -1, or 0 if the file holds both triangles.
  int mirror = 0;
};

Banner read_banner(std::string_view text) {
  Records row(text, "");
  row.require("the banner");
  row.expect_size(5, 5, "the banner '%%MatrixMarket matrix FORMAT FIELD SYMMETRY'");
  const auto word = [&](std::size_t k, std::string_view choices) {
    std::string lower = to_lower(row[k]);
    if (std::ranges::count(split(choices, ' '), lower) > 0) return lower;
    if (lower == "complex") row.fail("the matrix is complex, and only real ones can be used");
    row.fail(fmt::format("{} is not one of {}", quote(row[k]), replace_all(choices, " ", ", ")));
  };
  word(1, "matrix");
  Banner banner;
  banner.coordinate = word(2, "coordinate array") == "coordinate";
  banner.pattern = word(3, "real double integer unsigned-integer pattern") == "pattern";
  const std::string symmetry = word(4, "general symmetric skew-symmetric hermitian");
  if (symmetry != "general") banner.mirror = symmetry == "skew-symmetric" ? -1 : 1;
  if (banner.pattern && !banner.coordinate) row.fail("an array cannot be a pattern");
  return banner;
}

void check_line_count(const Records& sizes, std::size_t declared) {
  std::size_t found = 0;
  for (Records row = sizes; row.next();) ++found;
  if (found == declared) return;
  sizes.fail(fmt::format("these sizes need {} lines of entries, but {} follow{}", declared, found,
                         found < declared ? "; is the file cut short?" : ""));
}

void read_array_format(Records& row, const Banner& banner, MatrixData& matrix) {
  const auto rows = static_cast<std::size_t>(matrix.rows);
  const auto columns = static_cast<std::size_t>(matrix.columns);
  if (rows * columns > kMaxStoredEntries) {
    row.fail(fmt::format("{} x {} is above the size limit of {} entries for a dense matrix", rows,
                         columns, kMaxStoredEntries));
  }
  const std::size_t below = banner.mirror < 0 ? 1 : 0;
  check_line_count(row, banner.mirror == 0 ? rows * columns : rows * (rows + 1) / 2 - below * rows);
  matrix.dense.resize(rows * columns);
  for (std::size_t j = 0; j < columns; ++j) {
    for (std::size_t i = banner.mirror == 0 ? 0 : j + below; i < rows; ++i) {
      row.next();
      row.expect_size(1, 1, "one number");
      const double value = matrix.dense[i * columns + j] = row.entry(0);
      if (banner.mirror != 0) matrix.dense[j * columns + i] = banner.mirror * value;
    }
  }
}

/// Summing is the custom for a repeated entry, but would double a symmetric file that has both
/// triangles.
void check_repeats(std::vector<MatrixEntry>& entries, const Banner& banner,
                   std::vector<std::string>& warnings) {
  const auto place = [&](const MatrixEntry& entry) {
    const bool swapped = banner.mirror != 0 && entry.row > entry.column;
    return swapped ? std::pair(entry.column, entry.row) : std::pair(entry.row, entry.column);
  };
  std::ranges::stable_sort(entries, {}, place);
  bool warned = false;
  for (std::size_t k = 1; k < entries.size(); ++k) {
    const MatrixEntry& entry = entries[k];
    if (place(entry) != place(entries[k - 1])) continue;
    if (entry.row != entries[k - 1].row) {
      throw InputError(
          fmt::format("the entries ({0}, {1}) and ({1}, {0}) are both given, but a file with "
                      "symmetry holds one "
                      "triangle; if it holds both, write 'general' in the banner",
                      entry.row + 1, entry.column + 1));
    }
    if (std::exchange(warned, true)) continue;
    warnings.push_back(fmt::format("the entry ({}, {}) is given twice; all such are summed",
                                   entry.row + 1, entry.column + 1));
  }
}

void read_coordinate_format(Records& row, const Banner& banner, MatrixFile& file) {
  const std::size_t declared = row.whole(2, 0, kMaxStoredEntries, "the number of entries");
  check_line_count(row, declared);
  std::vector<MatrixEntry> entries;
  entries.reserve(banner.mirror == 0 ? declared : 2 * declared);
  const std::size_t width = banner.pattern ? 2 : 3;
  while (row.next()) {
    row.expect_size(width, width,
                    banner.pattern ? "a row and a column" : "a row, a column and a value");
    const MatrixEntry entry{row.index(0, file.matrix.rows, "the row"),
                            row.index(1, file.matrix.columns, "the column"),
                            banner.pattern ? 1 : row.entry(2)};
    if (banner.mirror < 0 && entry.row == entry.column && entry.value != 0 &&
        file.warnings.empty()) {
      file.warnings.push_back(
          fmt::format("line {}: a skew-symmetric matrix has zeros on its diagonal, but the entries "
                      "there are kept as given",
                      row.line()));
    }
    entries.push_back(entry);
  }
  check_repeats(entries, banner, file.warnings);
  for (std::size_t k = 0; k < declared && banner.mirror != 0; ++k) {
    const auto [i, j, value] = entries[k];
    if (i != j) entries.push_back({j, i, banner.mirror * value});
  }
  file.matrix.sparse = compress(file.matrix.rows, file.matrix.columns, std::move(entries));
}

}  // namespace

bool is_matrix_market(std::string_view text) {
  const std::string start = to_lower(trim(text).substr(0, 14));
  return start == "%%matrixmarket" || start.starts_with("%matrixmarket");
}

MatrixFile parse_matrix_market(std::string_view text) {
  const Banner banner = read_banner(text);
  Records row(text, "%");
  row.require("the sizes");
  const std::size_t sizes = banner.coordinate ? 3 : 2;
  row.expect_size(sizes, sizes,
                  banner.coordinate ? "the numbers of rows, columns and entries"
                                    : "the numbers of rows and columns");
  MatrixFile file;
  MatrixData& matrix = file.matrix;
  matrix.rows = static_cast<int>(row.whole(0, 1, kMaxSparseSize, "the number of rows"));
  matrix.columns = static_cast<int>(row.whole(1, 1, kMaxSparseSize, "the number of columns"));
  if (banner.mirror != 0 && matrix.rows != matrix.columns) {
    row.fail("a matrix with symmetry must be square");
  }
  if (banner.coordinate) {
    read_coordinate_format(row, banner, file);
  } else {
    read_array_format(row, banner, matrix);
  }
  return file;
}

void write_matrix_market(const MatrixData& matrix, const std::filesystem::path& path) {
  std::string text =
      fmt::format("%%MatrixMarket matrix {} real general\n{} {}",
                  matrix.sparse ? "coordinate" : "array", matrix.rows, matrix.columns);
  const auto out = std::back_inserter(text);
  if (const auto& sparse = matrix.sparse) {
    fmt::format_to(out, " {}", sparse->values.size());
    for (int i = 0; i < sparse->rows; ++i) {
      for (int k = sparse->starts[i]; k < sparse->starts[i + 1]; ++k) {
        fmt::format_to(out, "\n{} {} {}", i + 1, sparse->indices[k] + 1, sparse->values[k]);
      }
    }
  } else {
    for (int j = 0; j < matrix.columns; ++j) {
      for (std::size_t k = j; k < matrix.dense.size(); k += matrix.columns) {
        fmt::format_to(out, "\n{}", matrix.dense[k]);
      }
    }
  }
  write_file(path, text += '\n');
}

}  // namespace dcsweep
