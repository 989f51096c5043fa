#include "methods/frank_wolfe/stepper.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"

namespace dcsweep {

void pcg_step(Stepper& stepper) { stepper.step_to_vertex_from(stepper.worst_atom()); }

}  // namespace dcsweep
