#include "methods/frank_wolfe/subsolver.hpp"

namespace dcsweep {

Subsolver fw_subsolver();
Subsolver bpcg_subsolver();
Subsolver afw_subsolver();
Subsolver pcg_subsolver();
Subsolver bcg_subsolver();
Subsolver dicg_subsolver();

Registry<Subsolver>& subsolvers() {
  static Registry<Subsolver> all("subsolver", {
                                                  fw_subsolver(),
                                                  bpcg_subsolver(),
                                                  afw_subsolver(),
                                                  pcg_subsolver(),
                                                  bcg_subsolver(),
                                                  dicg_subsolver(),
                                              });
  return all;
}

Parameter threshold_parameter() {
  return positive_parameter(
      "threshold", 0.5, "stay in the active set while its gap is threshold * fw_gap or more", 1e3);
}

}  // namespace dcsweep
