#include "solver/stepper.hpp"
#include "solver/subsolvers/registry.hpp"

namespace dcsweep {

void dicg_step(Stepper& stepper) { stepper.step_within_support(); }

}  // namespace dcsweep
