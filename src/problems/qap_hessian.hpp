// The Hessians of the QAP's f = |AX + XB|^2 / 4 and phi = <AX, XB>.
#pragma once

#include "formats/qap_file.hpp"
#include "problems/quadratic_objective.hpp"

namespace dcsweep {

/// The map X -> sum of L X R over its terms. For X -> A'XB + AXB', one term does if A or B is
/// symmetric.
struct CrossTerms {
  /// Scaled by `factor`.
  CrossTerms(const QapData& data, double factor);

  struct Term {
    /// The transposed L, without the columns of zero rows of the result.
    std::vector<double> left;
    std::vector<double> right;
    /// Whether column i of L, through which row i of X acts, is not zero.
    std::vector<char> acts;
  };

  std::vector<Term> terms;
  /// For each row of the result, its column in `left`; -1 if the row is always zero.
  std::vector<int> slot;
  std::size_t slots = 0;
};

/// F X = (A'A X + X BB' + A'XB + AXB') / 2
struct QapSplit {
  explicit QapSplit(const QapData& data);

  CrossTerms cross;
  std::vector<double> half_ata;
  std::vector<double> half_bbt;
};

/// The arguments must outlive the result.
std::unique_ptr<Hessians> make_qap_hessians(const CrossTerms& phi, const QapSplit& f);

std::vector<double> transposed(ConstSpan matrix, std::size_t n);

}  // namespace dcsweep
