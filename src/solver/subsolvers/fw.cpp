#include "solver/stepper.hpp"
#include "solver/subsolvers/registry.hpp"

namespace dcsweep {

void fw_step(Stepper& stepper) { stepper.step_toward_vertex(); }

}  // namespace dcsweep
