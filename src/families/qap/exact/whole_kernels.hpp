// The inner loops on whole numbers, vectorised as numeric/kernels.hpp is.
#pragma once

#include <cstdint>

#include "numeric/span.hpp"

namespace dcsweep {

/// A row of `plus - minus`.
struct RowDifference {
  const std::int16_t* plus;
  const std::int16_t* minus;
};

/// Puts rows 2k and 2k + 1, from column `first` on, into the halves of the 32-bit entries of row k
/// of `pairs`. The number of rows is even, and `width` a multiple of kStripe.
void pack_pairs(std::span<const RowDifference> rows, std::size_t first, std::size_t width,
                std::int32_t* pairs);

/// The same for the rows `chosen` of a strip, whose rows have kStripe entries.
void pack_strip(const std::int16_t* strip, std::span<const std::uint32_t> chosen,
                std::int32_t* pairs);

/// out = left' right, for `depth` rows of pairs: kStripe rows of `width` entries.
void multiply_pairs(const std::int32_t* left, const std::int32_t* right, std::size_t depth,
                    std::size_t width, std::int32_t* out);

/// out = a + b, where a null b is zero.
void add_whole(const std::int32_t* a, const std::int32_t* b, std::span<std::int32_t> out);

/// So many rows of a table are stored together, column by column.
constexpr std::size_t kGroup = 4;

/// out[r][j] = a[r][j] + b[r][j] + group[index[j]][r], for up to kGroup rows. Those of a and `out`
/// are as long as the index.
void add_gathered(const std::int32_t* a, std::span<const std::int32_t* const> b,
                  const std::int32_t* group, std::span<const std::uint32_t> index,
                  std::int32_t* out);

/// The vector factor * (plus - minus) + dense_factor * dense. One of `minus` and `dense` is null.
struct WholeSum {
  double factor = 0;
  const std::int32_t* plus = nullptr;
  const std::int32_t* minus = nullptr;
  double dense_factor = 0;
  const double* dense = nullptr;

  double operator[](std::size_t i) const {
    if (minus != nullptr) return factor * (static_cast<double>(plus[i]) - minus[i]);
    return factor * plus[i] + dense_factor * dense[i];
  }
};

/// Adds step * sum to y, and to z unless that is null, in the entries from `begin` to `end`. The
/// sum's dense part may be y, and so may z, which then gains it once.
void add_whole_sum(double step, const WholeSum& sum, std::size_t begin, std::size_t end, double* y,
                   double* z);

/// <sum, x> over those entries.
double dot_whole_sum(const WholeSum& sum, std::size_t begin, std::size_t end, const double* x);

}  // namespace dcsweep
