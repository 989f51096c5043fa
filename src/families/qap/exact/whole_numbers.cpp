#include "families/qap/exact/whole_numbers.hpp"

#include <algorithm>
#include <cmath>

#include "families/qap/exact/whole_kernels.hpp"
#include "numeric/kernels.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {
namespace {

bool fits_16_bits(ConstSpan matrix) {
  const auto [least, most] = std::ranges::minmax(matrix);
  return std::max(most, 0.0) - std::min(least, 0.0) <= INT16_MAX && is_whole(matrix);
}

/// Writes twice the entries; false if that leaves a fraction.
bool write_doubled(ConstSpan halves, std::int32_t* out) {
  bool whole = true;
  for (const double half : halves) {
    *out = static_cast<std::int32_t>(2 * half);
    whole &= *out++ == 2 * half;
  }
  return whole;
}

std::optional<WholeCross> whole_terms(std::span<const CrossTerms::Term> terms, std::size_t n) {
  WholeCross whole;
  whole.n = n;
  for (const CrossTerms::Term& term : terms) {
    if (!fits_16_bits(term.left) || !fits_16_bits(term.right)) return std::nullopt;
    whole.bound += product_bound(term, n);
  }
  if (2 * whole.bound > INT32_MAX) return std::nullopt;

  whole.terms = terms.size();
  whole.stride = (n + kStripe - 1) / kStripe * kStripe;
  const std::size_t depth = whole.terms * n;
  whole.acts.resize(depth);
  whole.left.resize(whole.stride * depth);
  whole.right.resize(depth * whole.stride);
  for (std::size_t t = 0; t < whole.terms; ++t) {
    for (std::size_t i = 0; i < n; ++i) {
      std::int16_t* left = &whole.left[(i / kStripe * depth + t * n) * kStripe + i % kStripe];
      std::int16_t* right = &whole.right[(t * n + i) * whole.stride];
      for (std::size_t j = 0; j < n; ++j) {
        left[j * kStripe] = static_cast<std::int16_t>(terms[t].left[i * n + j]);
        if (left[j * kStripe] != 0) whole.acts[t * n + j] = 1;
        right[j] = static_cast<std::int16_t>(terms[t].right[i * n + j]);
      }
    }
  }
  return whole;
}

}  // namespace

std::optional<WholeCross> whole_cross(const QapData& data, const CrossTerms& phi) {
  if (auto whole = whole_terms(phi.terms, data.n)) return whole;
  // B may fit where B + B' does not.
  if (!fits_16_bits(data.a) || !fits_16_bits(data.b)) return std::nullopt;
  return whole_terms(separate_terms(data, 1), data.n);
}

std::optional<WholeSquares> whole_squares(const QapSplit& f, const WholeCross& cross) {
  const std::size_t n = cross.n;
  double half_ata = 0;
  for (const ConstSpan strip : f.half_ata) half_ata = std::max(half_ata, largest_magnitude(strip));
  if (!(2 * (half_ata + largest_magnitude(f.half_bbt)) + cross.bound <= INT32_MAX)) {
    return std::nullopt;
  }
  WholeSquares whole{AlignedArray<std::int32_t>(n * cross.stride),
                     AlignedArray<std::int32_t>(n * n)};
  // A + A' can be whole where A is not.
  bool is_exact = write_doubled(f.half_bbt, whole.bbt.data());
  for (std::size_t first = 0; first < n; first += kGroup) {
    const ConstSpan strip = f.half_ata[first / kStripe];
    for (std::size_t k = 0; k < strip.size() / kStripe; ++k) {
      is_exact &= write_doubled(strip.subspan(k * kStripe + first % kStripe, kGroup),
                                &whole.ata[first * n + k * kGroup]);
    }
  }
  return is_exact ? std::optional(std::move(whole)) : std::nullopt;
}

}  // namespace dcsweep
