#include "methods/frank_wolfe/stepper.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"

namespace dcsweep {

void bpcg_step(Stepper& stepper) {
  if (stepper.local_gap() >= stepper.variant().threshold * stepper.fw_gap()) {
    stepper.step_between(stepper.worst_atom(), stepper.best_atom());
  } else {
    stepper.step_toward_vertex();
  }
}

}  // namespace dcsweep
