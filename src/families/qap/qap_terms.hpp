// A QAP's data in the forms that its products need.
#pragma once

#include <vector>

#include "formats/qap/qap_file.hpp"
#include "numeric/aligned.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// The map X -> A'XB + AXB', as the sum of L X R over its terms. One term does if A or B is
/// symmetric.
struct CrossTerms {
  /// Scaled by `factor`.
  CrossTerms(const QapData& data, double factor);

  struct Term {
    std::vector<double> left;
    AlignedVector right;
  };

  std::vector<Term> terms;
  /// The L side by side are one matrix. This says which of its columns are not zero.
  std::vector<char> acts;
  /// For each row of the result, its row in the product; -1 if it is always zero.
  std::vector<int> slot;
  /// Where each stripe's rows start in the product, at a whole tile, and where the last ones end.
  std::vector<std::size_t> first_slot;
  /// That matrix with its rows in their slots, as multiply_tile() reads it.
  AlignedVector tiles;
};

/// Those of CrossTerms(data, factor).
std::vector<CrossTerms::Term> terms_of(const QapData& data, double factor);
/// Always two.
std::vector<CrossTerms::Term> separate_terms(const QapData& data, double factor);

/// No entry of L P R is larger, for any permutation P.
double product_bound(const CrossTerms::Term& term, std::size_t n);

/// The Hessian of f = |AX + XB|^2 / 4 is X -> (A'A X + X BB' + A'XB + AXB') / 2.
struct QapSplit {
  explicit QapSplit(const QapData& data);

  CrossTerms cross;
  /// A'A / 2 in strips of kStripe columns; a strip is empty if they are zero.
  std::vector<AlignedVector> half_ata;
  AlignedVector half_bbt;
};

std::vector<double> transposed(ConstSpan matrix, std::size_t n);

}  // namespace dcsweep
