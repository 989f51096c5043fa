// A QAP's data in the forms that its products need.
#pragma once

#include <vector>

#include "formats/qap_file.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// The map X -> A'XB + AXB', as the sum of L X R over its terms. One term does if A or B is
/// symmetric.
struct CrossTerms {
  /// Scaled by `factor`.
  CrossTerms(const QapData& data, double factor);

  struct Term {
    std::vector<double> left;
    std::vector<double> right;
    /// L transposed, without the rows of L that are zero in every term.
    std::vector<double> packed_left = {};
    /// Whether column i of L, through which row i of X acts, is not zero.
    std::vector<char> acts = {};
  };

  std::vector<Term> terms;
  /// For each row of the result, its column in `packed_left`; -1 if the row is always zero.
  std::vector<int> slot;
  std::size_t slots = 0;
};

/// The Hessian of f = |AX + XB|^2 / 4 is X -> (A'A X + X BB' + A'XB + AXB') / 2.
struct QapSplit {
  explicit QapSplit(const QapData& data);

  CrossTerms cross;
  std::vector<double> half_ata;
  std::vector<double> half_bbt;
};

std::vector<double> transposed(ConstSpan matrix, std::size_t n);

}  // namespace dcsweep
