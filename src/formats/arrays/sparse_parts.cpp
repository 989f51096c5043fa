#include "formats/arrays/sparse_parts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

class SparseAssembly {
 public:
  explicit SparseAssembly(const SparseParts& parts) : parts_(parts) {
    const ArrayInfo info = describe_sparse(parts);
    rows_ = static_cast<int>(info.shape[0]);
    columns_ = static_cast<int>(info.shape[1]);
  }

  CsrMatrix assemble(std::vector<std::string>& warnings) {
    const std::string format = parts_.format.substr(0, 3);
    const bool unstated = format.empty() && has("indptr");
    if (has("jc")) {
      add_compressed("jc", "ir", true);
    } else if (format == "csr" || format == "csc") {
      add_compressed("indptr", "indices", format == "csc");
    } else if (unstated) {
      add_compressed("indptr", "indices", count("indptr") != static_cast<std::size_t>(rows_) + 1);
    } else if (format == "coo" || format.empty()) {
      add_coordinates();
    } else if (format == "bsr") {
      add_blocks();
    } else if (format == "dia") {
      add_diagonals();
    } else {
      fail(
          fmt::format("its format {} is not one of csr, csc, coo, bsr, dia", quote(parts_.format)));
    }
    CsrMatrix matrix = compress(rows_, columns_, std::move(entries_));
    if (unstated && rows_ == columns_ && matrix != transposed(matrix)) {
      warnings.push_back(parts_.name +
                         " does not state its format, and is taken as csr; store 'format' beside "
                         "its data as csr or csc");
    }
    return matrix;
  }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("the sparse matrix {}: {}", parts_.name, cause));
  }

  [[nodiscard]] bool has(const std::string& part) const {
    return parts_.describe(part).has_value();
  }

  [[nodiscard]] ArrayInfo info(const std::string& part) const {
    if (auto found = parts_.describe(part)) return *found;
    fail(fmt::format("its part '{}' is missing", part));
  }

  [[nodiscard]] std::size_t count(const std::string& part) const {
    return info(part).checked_count(parts_.name + "/" + part);
  }

  [[nodiscard]] std::vector<double> read(const std::string& part, std::size_t expected) const {
    if (count(part) == expected) return parts_.read(part);
    fail(fmt::format("'{}' must have {} entries, but has {}", part, expected, count(part)));
  }

  [[nodiscard]] std::vector<int> indices(const std::string& part, std::size_t expected, int least,
                                         int most) const {
    const std::vector<double> values = read(part, expected);
    const auto bad = std::ranges::find_if_not(
        values, [&](double x) { return x >= least && x <= most && x == std::floor(x); });
    if (bad == values.end()) return {values.begin(), values.end()};
    fail(fmt::format("{}[{}] is {}, but must be a whole number from {} to {}", part,
                     bad - values.begin(), *bad, least, most));
  }

  [[nodiscard]] std::vector<int> starts(const std::string& part, int lines) const {
    std::vector<int> found =
        indices(part, static_cast<std::size_t>(lines) + 1, 0, kMaxStoredEntries);
    if (found[0] == 0 && std::ranges::is_sorted(found)) return found;
    fail(fmt::format("'{}' must start at 0 and never fall", part));
  }

  void add_compressed(const std::string& starts_part, const std::string& index_part,
                      bool by_columns) {
    const std::vector<int> first = starts(starts_part, by_columns ? columns_ : rows_);
    // MATLAB leaves out the parts of a matrix of zeros.
    if (first.back() == 0 && !has("data")) return;
    const std::vector<int> other =
        indices(index_part, first.back(), 0, (by_columns ? rows_ : columns_) - 1);
    const std::vector<double> values = read("data", other.size());
    entries_.reserve(values.size());
    for (int line = 0; line + 1 < std::ssize(first); ++line) {
      for (int k = first[line]; k < first[line + 1]; ++k) {
        entries_.push_back({by_columns ? other[k] : line, by_columns ? line : other[k], values[k]});
      }
    }
  }

  void add_coordinates() {
    const std::vector<int> rows = indices("row", count("data"), 0, rows_ - 1);
    const std::vector<int> columns = indices("col", rows.size(), 0, columns_ - 1);
    const std::vector<double> values = read("data", rows.size());
    entries_.reserve(values.size());
    for (std::size_t k = 0; k < values.size(); ++k) {
      entries_.push_back({rows[k], columns[k], values[k]});
    }
  }

  void add_blocks() {
    const std::vector<std::size_t> shape = info("data").shape;
    const std::size_t total = count("data");
    if (shape.size() != 3 || shape[1] == 0 || shape[2] == 0 || rows_ % shape[1] != 0 ||
        columns_ % shape[2] != 0) {
      fail("'data' must hold blocks that tile the matrix");
    }
    const auto height = static_cast<int>(shape[1]);
    const auto width = static_cast<int>(shape[2]);
    const std::vector<int> first = starts("indptr", rows_ / height);
    const std::vector<int> other = indices("indices", first.back(), 0, columns_ / width - 1);
    if (shape[0] != other.size()) fail("'data' must hold a block for each of 'indices'");
    const std::vector<double> values = read("data", total);
    auto value = values.begin();
    for (int line = 0; line + 1 < std::ssize(first); ++line) {
      for (int k = first[line]; k < first[line + 1]; ++k) {
        for (int at = 0; at < height * width; ++at) {
          entries_.push_back({line * height + at / width, other[k] * width + at % width, *value++});
        }
      }
    }
  }

  /// data[k][j] stands in column j, `offsets[k]` rows above the diagonal.
  void add_diagonals() {
    const std::vector<std::size_t> shape = info("data").shape;
    if (shape.size() != 2) fail("'data' must hold a row for each diagonal");
    const std::vector<double> values = read("data", count("data"));
    const std::vector<int> offsets = indices("offsets", shape[0], -kMaxSparseSize, kMaxSparseSize);
    const int length = std::min(static_cast<int>(shape[1]), columns_);
    for (std::size_t k = 0; k < offsets.size(); ++k) {
      for (int j = std::max(0, offsets[k]); j < std::min(length, rows_ + offsets[k]); ++j) {
        entries_.push_back({j - offsets[k], j, values[k * shape[1] + j]});
      }
    }
  }

  const SparseParts& parts_;
  int rows_ = 0;
  int columns_ = 0;
  std::vector<MatrixEntry> entries_;
};

}  // namespace

bool has_sparse_parts(const std::function<bool(const std::string&)>& has) {
  return has("jc") || (has("data") && (has("indptr") || has("row") || has("offsets")));
}

bool is_sparse_part(std::string_view name) {
  constexpr std::string_view kParts = "data indices indptr row col offsets shape format _is_array";
  return std::ranges::count(split(kParts, ' '), name) > 0;
}

ArrayInfo describe_sparse(const SparseParts& parts) {
  if (parts.shape.size() != 2) {
    throw InputError(fmt::format(
        "the sparse matrix {} needs its numbers of rows and columns, as 'shape' beside its data",
        parts.name));
  }
  ArrayInfo info;
  info.sparse = true;
  for (const double length : parts.shape) {
    if (!(length >= 0 && length <= kMaxSparseSize) || length != std::floor(length)) {
      throw InputError(fmt::format("{} is of shape {}, beyond the size limit of {}", parts.name,
                                   fmt::join(parts.shape, " x "), kMaxSparseSize));
    }
    info.shape.push_back(static_cast<std::size_t>(length));
  }
  if (const auto data = parts.describe("data")) info.float_bytes = data->float_bytes;
  return info;
}

CsrMatrix assemble_sparse(const SparseParts& parts, std::vector<std::string>& warnings) {
  return SparseAssembly(parts).assemble(warnings);
}

}  // namespace dcsweep
