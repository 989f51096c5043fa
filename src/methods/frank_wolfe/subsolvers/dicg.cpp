#include "methods/frank_wolfe/stepper.hpp"

namespace dcsweep {
namespace {

void dicg_step(Stepper& stepper) { stepper.step_within_support(); }

}  // namespace

Subsolver dicg_subsolver() {
  return {{{"DICG",
            "decomposition-invariant pairwise steps, with no active set; simplex and birkhoff", 0},
           nullptr,
           [](const Variant&, const Traits& t) {
             return t.region.away_oracle ? nullptr
                                         : "DICG needs the simplex or the Birkhoff polytope";
           }},
          Subsolver::Atoms::never,
          dicg_step};
}

}  // namespace dcsweep
