#include "solver/stepper.hpp"
#include "solver/subsolvers/registry.hpp"

namespace dcsweep {

void bpcg_step(Stepper& stepper) {
  const ActiveSet& atoms = stepper.scored_atoms();
  const double local_gap = atoms.scores()[atoms.worst()] - atoms.scores()[atoms.best()];
  if (local_gap >= stepper.variant().threshold * stepper.fw_gap()) {
    stepper.step_between(atoms.worst(), atoms.best());
  } else {
    stepper.step_toward_vertex();
  }
}

}  // namespace dcsweep
