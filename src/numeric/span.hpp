#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>

namespace dcsweep {

using ConstSpan = std::span<const double>;
using Span = std::span<double>;

inline bool is_finite(ConstSpan x) {
  return std::ranges::all_of(x, [](double entry) { return std::isfinite(entry); });
}

/// Row `i` of a matrix that is stored row by row.
inline ConstSpan row_of(ConstSpan matrix, std::size_t i, std::size_t width) {
  return matrix.subspan(i * width, width);
}

inline Span mutable_row(Span matrix, std::size_t i, std::size_t width) {
  return matrix.subspan(i * width, width);
}

}  // namespace dcsweep
