// The inner loops of a QAP's Hessians, vectorised as numeric/kernels.hpp is.
#pragma once

#include <cstdint>

#include "families/qap/sparse_rows.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// The rows that multiply_tile() computes at once, and the doubles in a cache line.
constexpr std::size_t kTile = 8;

constexpr std::size_t whole_tiles(std::size_t count) { return (count + kTile - 1) / kTile * kTile; }

/// A product of kTile rows: out[r][c] is the sum over k of left[inner[k]][r] * right[k][c].
///
/// A BLAS would copy both factors in every step, and round differently for each way of sharing the
/// rows among threads. This reads the constant factor in place, and adds in the order of k.
struct TileProduct {
  const double* left;
  std::span<const std::uint32_t> inner;
  const double* right;
  std::size_t right_stride;
  double* out;
  std::size_t out_stride;
  /// A multiple of kTile.
  std::size_t columns;
  /// Whether to add to `out`.
  bool add;
};

void multiply_tile(const TileProduct& product);

/// out = sparse times `strip`, where both `strip` and `out` have rows of kStripe entries.
void multiply_strip(const SparseRows& sparse, ConstSpan strip, Span out);

}  // namespace dcsweep
