// min <AX, XB> + <C, X> + constant over the Birkhoff polytope. At a permutation, the first term is
// QAPLIB's cost; the study's <A'X, XB> differs from it when neither matrix is symmetric.
#pragma once

#include <array>
#include <mutex>
#include <optional>

#include "families/qap/exact/whole_numbers.hpp"
#include "families/qap/qap_answer.hpp"
#include "families/qap/qap_terms.hpp"
#include "model/instance.hpp"

namespace dcsweep {

/// All but the name and the content. Throws InputError if the spec asks for another region.
InstanceInfo describe_qap(const InstanceSpec& spec, std::int64_t n);

class QapInstance : public Instance {
 public:
  /// The constant is part of phi, and not of answer()'s cost.
  QapInstance(InstanceInfo info, QapData data, double constant = 0);

  std::size_t dimension() const override { return data_.a.size(); }
  std::unique_ptr<Region> region() const override { return make_birkhoff(data_.n); }
  std::vector<double> start(const std::string& name, std::uint64_t seed) const override;
  Function f() const override;
  Function g() const override;
  /// Not as f - g, which are far larger than phi unless A and B are of one size.
  Evaluation evaluate(ConstSpan x) const override;
  std::unique_ptr<Objective> objective(Split split) const override;
  const Discrete* discrete() const override { return &answer_; }

 protected:
  const QapAnswer& answer() const { return answer_; }

 private:
  const QapSplit& made_split(Split split) const;

  QapData data_;
  double constant_;
  CrossTerms phi_;
  std::optional<WholeCross> whole_phi_;
  QapAnswer answer_;
  /// The study's split and the balanced one, each made when it is first wanted.
  mutable std::array<std::optional<QapSplit>, 2> splits_;
  mutable std::optional<WholeSquares> whole_squares_;
  mutable std::mutex mutex_;
};

}  // namespace dcsweep
