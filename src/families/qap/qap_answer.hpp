// A QAP's discrete answer: from a doubly stochastic matrix to a permutation, and on to the next
// start.
#pragma once

#include <vector>

#include "formats/qap_file.hpp"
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
  /// With 20% to 70% of the rows shuffled among their columns.
  std::vector<double> perturb(const Candidate* candidate, Random& random) const override;
  Tactics tactics() const override;

  const QapData& data() const { return data_; }

 private:
  const QapData& data_;
};

}  // namespace dcsweep
