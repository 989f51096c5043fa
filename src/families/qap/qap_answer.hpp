// A QAP's discrete answer: from a doubly stochastic matrix to a permutation, and on to the next
// start.
#pragma once

#include <mutex>
#include <optional>
#include <vector>

#include "families/qap/swaps/swap_tables.hpp"
#include "model/discrete.hpp"

namespace dcsweep {

/// The cheaper of the permutation nearest to x and the one that the gradient of phi points to.
/// The nearest alone can be very poor where x is flat.
std::vector<int> round_to_permutation(const QapData& data, ConstSpan x, ConstSpan gradient);

class QapAnswer final : public Discrete {
 public:
  /// The data must outlive it.
  explicit QapAnswer(const QapData& data) : data_(data) {}

  Candidate round(ConstSpan x, ConstSpan gradient) const override;
  double value(const Candidate& candidate) const override;
  Candidate polish(Candidate candidate, const std::function<bool()>& out_of_time) const override;
  /// A tabu search.
  Candidate refine(Candidate candidate, Random& random,
                   const std::function<bool()>& out_of_time) const override;
  std::vector<double> perturb(const Candidate* candidate, Random& random) const override;
  /// Their mean, once the same 15% to 60% of the rows of each are shuffled among their columns.
  std::vector<double> mix(const Candidate& first, const Candidate& second,
                          Random& random) const override;
  Tactics tactics() const override;

  const QapData& data() const { return data_; }

 private:
  /// Made when they are first wanted.
  const SwapTables& tables() const;

  const QapData& data_;
  mutable std::optional<SwapTables> tables_;
  mutable std::once_flag once_;
};

}  // namespace dcsweep
