#include "methods/method.hpp"

namespace dcsweep {

MethodKind dca_method();
MethodKind frank_wolfe_method(const char* subsolver);
MethodKind projected_gradient_method();
MethodKind pdcae_method();

Registry<MethodKind>& methods() {
  static Registry<MethodKind> all("method", {
                                                dca_method(),
                                                frank_wolfe_method("FW"),
                                                frank_wolfe_method("BPCG"),
                                                frank_wolfe_method("AFW"),
                                                frank_wolfe_method("PCG"),
                                                projected_gradient_method(),
                                                pdcae_method(),
                                            });
  return all;
}

std::unique_ptr<Objective> objective_for(const Instance& instance, const Variant& variant) {
  const auto& own = variant.method->objective;
  return own ? own(instance, variant) : instance.objective(Split::own);
}

const char* lacks_projection(const Variant& /*variant*/, const Traits& instance) {
  return reason_if(!instance.region.projection,
                   "it projects onto the region, and this one has no exact and cheap projection; "
                   "FW, BPCG, AFW, PCG and DCA need only its oracle");
}

}  // namespace dcsweep
