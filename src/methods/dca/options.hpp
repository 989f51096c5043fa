// DCA's options: the words after its subsolver.
#pragma once

#include <memory>

#include "methods/frank_wolfe/active_set.hpp"
#include "methods/frank_wolfe/subsolver.hpp"
#include "methods/method.hpp"

namespace dcsweep {

/// What a boost sees of an iteration.
struct BoostContext {
  RunContext& run;
  /// Where the subproblem began.
  ConstSpan x_t;
  /// Null unless WS carries it on. It must follow the point.
  ActiveSet* active;
  double dc_gap;
  bool converged;
};

/// A move beside DCA's subproblems. Each of these finds the objective linearized, and leaves it so.
class Boost {
 public:
  Boost() = default;
  Boost(const Boost&) = delete;
  Boost& operator=(const Boost&) = delete;
  virtual ~Boost() = default;

  /// Before the subproblem, which then begins where this ends.
  virtual void lead(const BoostContext& /*at*/) {}
  /// Right after it. Gives a gain that the DC gap did not cover, which keeps the run going.
  virtual double leap(const BoostContext& /*at*/) { return 0; }
  /// Last, unless the run has converged, and with pauses. False if one said to stop.
  virtual bool descend(const BoostContext& /*at*/) { return true; }

  virtual void transfer(Archive& /*archive*/) {}
};

struct DcaOption : Part {
  /// Empty for an option that changes the subproblem and makes no move.
  std::function<std::unique_ptr<Boost>(const Variant&)> boost = nullptr;
  /// What a carried active set must remember for it. A variant can have one such option.
  ActiveSet::Origin origin = ActiveSet::Origin::none;
};

/// In the order of a variant's name, in which boosts are also taken.
const Registry<DcaOption>& dca_options();

/// Of a variant of DCA, whose first part is its subsolver.
const Subsolver& subsolver_of(const Variant& variant);
std::vector<const DcaOption*> options_of(const Variant& variant);
bool keeps_active_set(const Variant& variant);

/// For MethodKind.
std::vector<const Part*> read_dca_parts(std::span<const std::string_view> words);
std::vector<const Part*> all_dca_parts();

template <class Kind>
std::unique_ptr<Boost> make_boost(const Variant& /*variant*/) {
  return std::make_unique<Kind>();
}

}  // namespace dcsweep
