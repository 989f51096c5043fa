// Which parts of a variant go together, and with which problems.
#include <fmt/core.h>

#include "dcsweep/run.hpp"
#include "methods/frank_wolfe/subsolvers/registry.hpp"
#include "methods/variant.hpp"

namespace dcsweep {
namespace {

void refuse_if(bool senseless, const char* reason) {
  if (senseless) throw InputError(reason);
}

Subsolver::Atoms atoms_of(const Variant& variant) {
  return find_subsolver(variant.subsolver)->atoms;
}

void check_needs(const Variant& v, const ProblemTraits& problem) {
  refuse_if(atoms_of(v) == Subsolver::Atoms::never && !problem.region.away_oracle,
            "DICG needs the simplex or the Birkhoff polytope");
  refuse_if(v.hull_steps && !problem.quadratic, "QC needs a quadratic f");
  refuse_if(v.balance && !problem.qap, "BAL is a split of the QAP objective only");
  refuse_if(v.face && !problem.hessian, "FACE needs the Hessian that a built-in family has");
  refuse_if(v.face && !problem.region.faces, "FACE needs one of the built-in polytopes");
  refuse_if(v.exchange && !problem.hessian, "SWAP needs the Hessian that a built-in family has");
  refuse_if(v.exchange && !problem.qap && !problem.region.symmetry,
            "SWAP needs a built-in region that treats all coordinates alike");
  refuse_if(v.extrapolate && !v.warm_start && !problem.region.membership,
            "EX must know where the region ends, and an oracle does not tell; add WS");
  refuse_if(v.line_search == "short-step" && v.lipschitz == 0 && !problem.quadratic,
            "the short step needs a quadratic f, or the parameter lipschitz");
}

}  // namespace

bool keeps_active_set(const Variant& variant) {
  return atoms_of(variant) == Subsolver::Atoms::always || variant.warm_start;
}

void check_parts(const Variant& v) {
  refuse_if(v.warm_start && atoms_of(v) == Subsolver::Atoms::never,
            "WS carries the active set, and DICG has none");
  refuse_if(v.lazy && !keeps_active_set(v),
            "LAZY works inside the active set, which DICG never keeps and FW only with WS");
  refuse_if(v.hull_steps && !keeps_active_set(v),
            "QC works on the active set, which DICG never keeps and FW only with WS");
  refuse_if(v.boost && v.extrapolate, "BT and EX search the same line; choose one");
  refuse_if((v.face || v.exchange) && v.warm_start,
            "FACE and SWAP leave the active set's hull, so WS could not carry it");
}

void check_suits(const Variant& variant, const ProblemTraits& problem, std::string_view name) {
  try {
    check_needs(variant, problem);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{} cannot run on {}: {}", signature(variant), name, error.what()));
  }
}

}  // namespace dcsweep
