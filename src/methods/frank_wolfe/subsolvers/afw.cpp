#include "methods/frank_wolfe/stepper.hpp"

namespace dcsweep {
namespace {

void afw_step(Stepper& stepper) {
  if (stepper.away_gap(stepper.worst_atom()) > stepper.fw_gap()) {
    stepper.step_away_from(stepper.worst_atom());
  } else {
    stepper.step_toward_vertex();
  }
}

}  // namespace

Subsolver afw_subsolver() {
  return {{{"AFW", "away-step: step away from the worst atom, or take a FW step", 0}},
          Subsolver::Atoms::always,
          afw_step};
}

}  // namespace dcsweep
