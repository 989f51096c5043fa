// What the local searches need of a QAP, whatever the permutation.
#pragma once

#include <span>
#include <vector>

#include "families/qap/qap_terms.hpp"

namespace dcsweep {

/// With G the gradient of the cost at a permutation p, swapping entries r and s changes the cost by
/// G's slope plus spread_a[r][s] spread_b[p(r)][p(s)], and changes G by rank one for each term.
struct SwapTables {
  /// The data must outlive it.
  explicit SwapTables(const QapData& given);

  std::vector<double> gradient_at(std::span<const int> p) const;

  const QapData& data;
  std::size_t n;
  /// As CrossTerms::terms, but with each `left` transposed.
  std::vector<CrossTerms::Term> terms;
  /// m_rr + m_ss - m_rs - m_sr for each r and s.
  std::vector<double> spread_a;
  std::vector<double> spread_b;
  bool is_whole = false;
  /// No change is larger, nor any sum on the way to one.
  double largest_change = 0;
  /// A bound on the rounding in a swap's change; zero if there is none.
  double noise = 0;
};

}  // namespace dcsweep
