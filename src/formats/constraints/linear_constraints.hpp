// Linear constraints, as a file gives them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace dcsweep {

/// lower <= x <= upper and row_lower <= A x <= row_upper. A side that is absent is infinite, and an
/// equation has two equal sides.
struct LinearConstraints {
  /// One entry for each variable.
  std::vector<double> lower, upper;

  /// Row i of A is entries row_start[i] to row_start[i + 1] of `column` and `value`.
  std::vector<std::size_t> row_start{0};
  std::vector<std::uint32_t> column;
  std::vector<double> value;
  std::vector<double> row_lower, row_upper;

  std::size_t dimension() const { return lower.size(); }
  std::size_t rows() const { return row_lower.size(); }

  /// Adds to the row that end_row() will close, in any order. Repeated columns add up.
  void add_entry(std::size_t variable, double coefficient) {
    column.push_back(static_cast<std::uint32_t>(variable));
    value.push_back(coefficient);
  }
  void end_row(double least, double most) {
    row_start.push_back(column.size());
    row_lower.push_back(least);
    row_upper.push_back(most);
  }
};

}  // namespace dcsweep
