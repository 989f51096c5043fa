#include "methods/frank_wolfe/stepper.hpp"

namespace dcsweep {
namespace {

void fw_step(Stepper& stepper) { stepper.step_toward_vertex(); }

}  // namespace

Subsolver fw_subsolver() {
  return {{{"FW", "Frank-Wolfe: step toward the oracle's vertex", 0}},
          Subsolver::Atoms::with_warm_start,
          fw_step};
}

}  // namespace dcsweep
