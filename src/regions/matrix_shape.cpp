#include "regions/matrix_shape.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace dcsweep {
namespace {

/// Without the axes of length one, so that a row or a column counts as a flat vector.
std::vector<std::size_t> long_axes(const InstanceView& view) {
  std::vector<std::size_t> axes = view.shape;
  std::erase(axes, 1);
  return axes;
}

[[noreturn]] void refuse_shape(const InstanceView& view, std::string_view region,
                               std::string_view need) {
  throw InputError(fmt::format("{} needs {}, and x has the shape {}", region, need,
                               fmt::join(view.shape, " x ")));
}

std::size_t rounded_root(std::size_t dimension) {
  return static_cast<std::size_t>(std::lround(std::sqrt(static_cast<double>(dimension))));
}

}  // namespace

bool is_square(std::size_t dimension) {
  const std::size_t n = rounded_root(dimension);
  return n * n == dimension;
}

std::size_t square_order(const InstanceView& view, std::string_view region) {
  const std::size_t n = rounded_root(view.dimension);
  if (const std::vector<std::size_t> axes = long_axes(view);
      axes.size() > 1 && axes != std::vector{n, n}) {
    refuse_shape(view, region, "a square matrix");
  }
  if (is_square(view.dimension)) return n;
  throw InputError(
      fmt::format("{} needs n x n variables, and {} is no square", region, view.dimension));
}

std::size_t matrix_rows(const InstanceView& view, std::size_t given, std::string_view region) {
  const std::vector<std::size_t> axes = long_axes(view);
  if (given == 0) {
    if (view.shape.size() == 2) return view.shape[0];
    if (axes.size() == 2) return axes[0];
    if (axes.size() > 2) refuse_shape(view, region, "a matrix, or the parameter rows");
    if (is_square(view.dimension)) return rounded_root(view.dimension);
    throw InputError(fmt::format("{} needs rows, as {} is no square", region, view.dimension));
  }
  if (view.dimension % given != 0) {
    throw InputError(
        fmt::format("{} cannot lay out {} variables in {} rows", region, view.dimension, given));
  }
  if (axes.size() == 2 && axes[0] != given) {
    refuse_shape(view, region, fmt::format("the {} rows that its parameter names", given));
  }
  return given;
}

}  // namespace dcsweep
