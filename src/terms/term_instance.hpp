// An instance whose f and g are sums of terms, as users give them and as most families do.
#pragma once

#include <optional>

#include "dcsweep/define.hpp"
#include "model/instance.hpp"
#include "terms/quadratic.hpp"

namespace dcsweep {

/// The terms of f and g, combined once: the quadratics into one pair, the callbacks into one each.
class Terms {
 public:
  /// Throws InputError if a term is incomplete or has the wrong shape.
  Terms(std::size_t dimension, std::vector<Term> f, std::vector<Term> g);
  explicit Terms(QuadraticPair pair);

  std::size_t dimension() const { return dimension_; }
  /// Null if there are callbacks alone.
  const QuadraticPair* quadratics() const { return quadratics_ ? &*quadratics_ : nullptr; }
  /// Whether the quadratics that it was given are shifted otherwise than by the release 69b60ca,
  /// which gave all variables estimated_shift().
  bool has_new_split() const { return has_new_split_; }
  Traits traits(const RegionFeatures& region) const;
  Evaluation evaluate(ConstSpan x) const;

  /// These refer to the terms, which must then stay where they are.
  Function f() const;
  Function g() const;
  std::unique_ptr<Objective> objective(Split split) const;

 private:
  bool has_callbacks() const { return !f_.empty() || !g_.empty(); }

  std::size_t dimension_;
  std::optional<QuadraticPair> quadratics_;
  bool has_new_split_ = false;
  std::vector<Function> f_;
  std::vector<Function> g_;
};

/// Those of a dense or sparse quadratic, for a family that knows them without building one.
Traits quadratic_traits(bool is_dense, const RegionFeatures& region);

class TermInstance : public Instance {
 public:
  /// `x0` may be empty: that start is then a random vertex too.
  TermInstance(InstanceInfo info, Terms terms, RegionMaker region, std::vector<double> x0 = {},
               std::shared_ptr<const Arrays> data = nullptr);

  std::size_t dimension() const override { return terms_.dimension(); }
  std::unique_ptr<Region> region() const override { return make_region_(); }
  std::vector<double> start(const std::string& name, std::uint64_t seed) const override;
  Function f() const override { return terms_.f(); }
  Function g() const override { return terms_.g(); }
  Evaluation evaluate(ConstSpan x) const override { return terms_.evaluate(x); }
  std::unique_ptr<Objective> objective(Split split) const override {
    return terms_.objective(split);
  }
  std::shared_ptr<const Arrays> data() const override { return data_; }

 protected:
  const Terms& terms() const { return terms_; }

 private:
  Terms terms_;
  RegionMaker make_region_;
  std::vector<double> x0_;
  std::shared_ptr<const Arrays> data_;
};

/// A user's model, seen as `view`, whose dimension and data this fills in. `info` gets the starts,
/// the region and the traits. Throws InputError if the model is incomplete.
std::unique_ptr<Instance> instance_of(Model model, InstanceInfo info, InstanceView view);

}  // namespace dcsweep
