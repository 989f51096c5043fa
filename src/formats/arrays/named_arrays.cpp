#include "formats/arrays/named_arrays.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/entry_limit.hpp"

namespace dcsweep {

std::size_t ArrayInfo::checked_count(const std::string& name) const {
  double count = 1;
  for (const std::size_t length : shape) count *= static_cast<double>(length);
  if (count <= kMaxStoredEntries &&
      std::ranges::all_of(shape, [](std::size_t length) { return length <= kMaxStoredEntries; })) {
    return static_cast<std::size_t>(count);
  }
  throw InputError(fmt::format("{} is {}, above the size limit of {} entries", name, shape_text(),
                               kMaxStoredEntries));
}

std::string ArrayInfo::shape_text() const {
  return shape.empty() ? "a single number" : fmt::format("of shape {}", fmt::join(shape, " x "));
}

std::vector<std::string> NamedArrays::members(const std::string& /*name*/) const { return {}; }

bool NamedArrays::has(const std::string& name) const {
  const std::size_t slash = name.find('/');
  return std::ranges::count(names(), name) > 0 ||
         (slash != std::string::npos &&
          std::ranges::count(members(name.substr(0, slash)), name) > 0);
}

std::vector<std::string> NamedArrays::names_and_members() const {
  std::vector<std::string> all;
  for (const std::string& name : names()) {
    const std::vector<std::string> inner = members(name);
    if (inner.empty()) all.push_back(name);
    all.insert(all.end(), inner.begin(), inner.end());
  }
  return all;
}

std::string NamedArrays::listing() const {
  const std::vector<std::string> all = names_and_members();
  return all.empty() ? "nothing" : quote(fmt::to_string(fmt::join(all, ", ")));
}

MatrixData NamedArrays::read_finite(const std::string& name) {
  MatrixData matrix = read(name);
  const std::vector<double>& values = matrix.sparse ? matrix.sparse->values : matrix.dense;
  const auto bad =
      std::ranges::find_if_not(values, [](double x) { return std::abs(x) <= kMaxEntry; });
  if (bad == values.end()) return matrix;
  const auto at = static_cast<int>(bad - values.begin());
  int row = at / matrix.columns;
  int column = at % matrix.columns;
  if (const auto& sparse = matrix.sparse) {
    row =
        static_cast<int>(std::ranges::upper_bound(sparse->starts, at) - sparse->starts.begin()) - 1;
    column = sparse->indices[at];
  }
  const std::string place = matrix.rows == 1 || matrix.columns == 1
                                ? std::to_string(row + column)
                                : fmt::format("{}, {}", row, column);
  const std::string cause =
      std::isfinite(*bad)
          ? fmt::format("beyond the limit of {} for an entry, past which sums may overflow",
                        kMaxEntry)
          : "not finite";
  throw InputError(
      fmt::format("{}[{}] is {}, which is {} (indices count from 0)", name, place, *bad, cause));
}

std::vector<std::string> NamedArrays::matrices() {
  std::vector<std::string> all = names_and_members();
  if (all.size() == 1) return all;
  std::erase_if(all, [this](const std::string& name) {
    try {
      const std::vector<std::size_t> shape = describe(name).shape;
      return shape.size() != 2 || shape[0] < 2 || shape[1] < 2;
    } catch (const std::runtime_error&) {
      return true;
    }
  });
  return all;
}

std::string NamedArrays::only_matrix(const FileOptions& options) {
  if (!options.array.empty()) {
    std::string name = has(options.array) ? options.array : replace_all(options.array, ".", "/");
    if (has(name)) return name;
    throw InputError(
        fmt::format("there is no array {}; this file has {}", quote(options.array), listing()));
  }
  const std::vector<std::string> found = matrices();
  if (found.empty()) throw InputError("there is no real matrix; this file has " + listing());
  if (found.size() == 1) return found[0];
  throw InputError(fmt::format("it holds the matrices {}; to choose one, {}",
                               quote(fmt::to_string(fmt::join(found, ", "))),
                               option_advice("array=NAME")));
}

MatrixData NamedArrays::read_only_matrix(const FileOptions& options) {
  const std::string name = only_matrix(options);
  if (const ArrayInfo info = describe(name); info.shape.size() != 2) {
    throw InputError(fmt::format("{} must be a matrix, but is {}", name, info.shape_text()));
  }
  if (options.array.empty()) warn_of_unused({name});
  return read_finite(name);
}

std::string NamedArrays::describe_unused(const std::vector<std::string>& used) const {
  std::vector<std::string> unused;
  for (const std::string& name : names()) {
    if (std::ranges::count(used, name) == 0) unused.push_back(quote(name));
  }
  return fmt::to_string(fmt::join(unused, ", "));
}

bool NamedArrays::warn_of_unused(const std::vector<std::string>& used) {
  std::vector<std::string> opened = used;
  std::vector<std::string> unused;
  for (const std::string& name : used) {
    const std::size_t slash = name.find('/');
    if (slash == std::string::npos || std::ranges::count(opened, name.substr(0, slash)) > 0)
      continue;
    opened.push_back(name.substr(0, slash));
    for (const std::string& member : members(opened.back())) {
      if (std::ranges::count(used, member) == 0) unused.push_back(quote(member));
    }
  }
  if (std::string outer = describe_unused(opened); !outer.empty())
    unused.push_back(std::move(outer));
  if (unused.empty()) return false;
  warnings.push_back(fmt::format("ignoring {}; only {} {} read", fmt::join(unused, ", "),
                                 fmt::join(used, ", "), used.size() == 1 ? "is" : "are"));
  return true;
}

void NamedArrays::warn_once(const std::string& warning) {
  if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
}

std::size_t square_size(const std::string& name, const ArrayInfo& info, std::size_t limit) {
  const std::vector<std::size_t>& shape = info.shape;
  if (shape.size() != 2 || shape[0] != shape[1] || shape[0] == 0) {
    throw InputError(fmt::format("{} must be a square matrix, but is {}", name, info.shape_text()));
  }
  if (shape[0] <= limit) return shape[0];
  throw InputError(
      fmt::format("{} is {}, above the size limit of {}", name, info.shape_text(), limit));
}

void check_square(const std::string& name, const ArrayInfo& info, std::size_t n) {
  if (info.shape == std::vector{n, n}) return;
  throw InputError(fmt::format("{} must be {} x {}, but is {}", name, n, n, info.shape_text()));
}

MatrixData dense_matrix(const ArrayInfo& info, std::vector<double> values, bool by_columns) {
  const std::size_t rows = info.shape.size() == 2 ? info.shape[0] : 1;
  const std::size_t columns = info.shape.size() == 2 ? info.shape[1] : values.size();
  if (by_columns && rows == columns) {
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t j = 0; j < i; ++j) std::swap(values[i * rows + j], values[j * rows + i]);
    }
  } else if (by_columns) {
    std::vector<double> by_rows(values.size());
    for (std::size_t k = 0; k < values.size(); ++k)
      by_rows[k % rows * columns + k / rows] = values[k];
    values = std::move(by_rows);
  }
  return {static_cast<int>(rows), static_cast<int>(columns), std::move(values), {}};
}

}  // namespace dcsweep
