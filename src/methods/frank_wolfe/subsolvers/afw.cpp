#include "methods/frank_wolfe/stepper.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"

namespace dcsweep {

void afw_step(Stepper& stepper) {
  if (stepper.away_gap(stepper.worst_atom()) > stepper.fw_gap()) {
    stepper.step_away_from(stepper.worst_atom());
  } else {
    stepper.step_toward_vertex();
  }
}

}  // namespace dcsweep
