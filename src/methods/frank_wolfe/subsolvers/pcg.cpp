#include "methods/frank_wolfe/stepper.hpp"

namespace dcsweep {
namespace {

void pcg_step(Stepper& stepper) { stepper.step_to_vertex_from(stepper.worst_atom()); }

}  // namespace

Subsolver pcg_subsolver() {
  return {{{"PCG", "pairwise: move weight from the worst atom to the oracle's vertex", 0}},
          Subsolver::Atoms::always,
          pcg_step};
}

}  // namespace dcsweep
