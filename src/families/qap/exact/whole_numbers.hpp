// A QAP's data as small whole numbers, in which a product with a permutation is exact and quick.
#pragma once

#include <cstdint>
#include <optional>

#include "families/qap/qap_terms.hpp"

namespace dcsweep {

/// CrossTerms in 16 bits, with the terms' L side by side and their R one below the other.
struct WholeCross {
  std::size_t n = 0;
  std::size_t terms = 0;
  /// n in whole stripes. The padding holds zeros.
  std::size_t stride = 0;
  /// For each stripe of rows, its part of each column of the L.
  AlignedArray<std::int16_t> left;
  AlignedArray<std::int16_t> right;
  /// As CrossTerms::acts.
  std::vector<char> acts;
  /// No entry of the sum of L P R is larger.
  double bound = 0;
};

/// Nothing unless the data are whole, a difference of two entries fits 16 bits, and a difference of
/// two products 32.
std::optional<WholeCross> whole_cross(const QapData& data, const CrossTerms& phi);

/// A'A in groups of kGroup rows, and BB'.
struct WholeSquares {
  AlignedArray<std::int32_t> ata;
  AlignedArray<std::int32_t> bbt;
};

/// From the study's split. Nothing unless A'A P + P BB' and the cross terms together fit 32 bits.
std::optional<WholeSquares> whole_squares(const QapSplit& f, const WholeCross& cross);

}  // namespace dcsweep
