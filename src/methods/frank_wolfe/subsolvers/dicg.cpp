#include "methods/frank_wolfe/stepper.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"

namespace dcsweep {

void dicg_step(Stepper& stepper) { stepper.step_within_support(); }

}  // namespace dcsweep
