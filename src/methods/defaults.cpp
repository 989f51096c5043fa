// What the variant `auto` stands for. jobs/defaults.toml is the sweep that chose these.
#include "methods/variant.hpp"

namespace dcsweep {

Variant resolve(const Variant& variant, const ProblemTraits& problem) {
  if (!is_automatic(variant)) return variant;
  if (problem.qap) return parse_variant("DCA-FW-ES-FACE-SWAP-BAL(steps=10)");
  if (problem.hessian && problem.region.faces)
    return parse_variant(problem.region.symmetry ? "DCA-FW-ES-FACE-SWAP(steps=2)"
                                                 : "DCA-FW-ES-FACE(steps=2)");
  return parse_variant("DCA-BPCG-WS-ES");
}

}  // namespace dcsweep
