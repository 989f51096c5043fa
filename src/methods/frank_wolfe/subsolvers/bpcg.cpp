#include "methods/frank_wolfe/stepper.hpp"

namespace dcsweep {
namespace {

void bpcg_step(Stepper& stepper) {
  if (stepper.local_gap() >= stepper.threshold() * stepper.fw_gap()) {
    stepper.step_between(stepper.worst_atom(), stepper.best_atom());
  } else {
    stepper.step_toward_vertex();
  }
}

}  // namespace

Subsolver bpcg_subsolver() {
  return {{{"BPCG",
            "blended pairwise: move weight from the worst atom to the best, or take a FW step",
            0,
            {threshold_parameter()}}},
          Subsolver::Atoms::always,
          bpcg_step};
}

}  // namespace dcsweep
