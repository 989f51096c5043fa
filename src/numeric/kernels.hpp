// Dense vector loops, compiled for several instruction sets and chosen at run time. Their rounding
// depends on the instruction set and the length, never on addresses.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "numeric/span.hpp"

namespace dcsweep {

/// For terms that do not vectorise. Four partial sums hide the latency of the additions.
template <class Term>
double sum_terms(std::size_t count, Term term) {
  std::array<double, 4> sums{};
  std::size_t k = 0;
  for (; k + 4 <= count; k += 4) {
    sums[0] += term(k);
    sums[1] += term(k + 1);
    sums[2] += term(k + 2);
    sums[3] += term(k + 3);
  }
  for (; k < count; ++k) sums[0] += term(k);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Calls body(i) for each entry that is not zero, in order. Quick where most are.
template <class Body>
void for_each_non_zero(ConstSpan x, Body body) {
  constexpr std::size_t kAtOnce = 16;
  const auto look_at = [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (x[i] != 0) body(i);
    }
  };
  std::size_t i = 0;
  for (; i + kAtOnce <= x.size(); i += kAtOnce) {
    std::uint64_t bits = 0;
    for (std::size_t k = 0; k < kAtOnce; ++k) bits |= std::bit_cast<std::uint64_t>(x[i + k]);
    if (bits != 0) look_at(i, i + kAtOnce);
  }
  look_at(i, x.size());
}

double dot(ConstSpan a, ConstSpan b);

/// y += factor * x
void add_scaled(double factor, ConstSpan x, Span y);

/// y += factor * x and z += factor * x, or once if they are the same
void add_scaled_to_both(double factor, ConstSpan x, Span y, Span z);

void scale(double factor, Span x);

/// One summand of combine(): `factor` times the vector that starts at `data`.
struct Summand {
  double factor;
  const double* data;
};

/// out = the sum of the summands, one of which may be `out` itself.
void combine(std::span<const Summand> summands, Span out);

/// matrix += factor * u v', for a matrix of one row for each entry of u.
void add_outer_product(double factor, ConstSpan u, ConstSpan v, Span matrix);

/// Zero for no entries. NaNs are passed over.
double largest_magnitude(ConstSpan x);

/// Whether all entries are whole numbers.
bool is_whole(ConstSpan x);

/// The first position of the least entry; some valid position if there are NaNs.
std::size_t position_of_least(ConstSpan x);

/// The first position from `from` on whose magnitude is at least `bound`, else the size.
std::size_t next_at_least(ConstSpan x, std::size_t from, double bound);

/// out[r][c] += in[c][r] for r < rows and c < columns; the strides are the lengths of a row.
void add_transposed(const double* in, std::size_t in_stride, double* out, std::size_t out_stride,
                    std::size_t rows, std::size_t columns);

}  // namespace dcsweep
