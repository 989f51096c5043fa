#include "methods/frank_wolfe/stepper.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"

namespace dcsweep {

void fw_step(Stepper& stepper) { stepper.step_toward_vertex(); }

}  // namespace dcsweep
