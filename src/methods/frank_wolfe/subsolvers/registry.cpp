#include "methods/frank_wolfe/subsolvers/registry.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "base/words.hpp"
#include "methods/frank_wolfe/stepper.hpp"

namespace dcsweep {

std::vector<Subsolver>& subsolvers() {
  using enum Subsolver::Atoms;
  static std::vector<Subsolver> all{
      {"FW", "Frank-Wolfe: step toward the oracle's vertex", with_warm_start, fw_step},
      {"BPCG", "blended pairwise: move weight from the worst atom to the best, or take a FW step",
       always, bpcg_step},
      {"AFW", "away-step: step away from the worst atom, or take a FW step", always, afw_step},
      {"PCG", "pairwise: move weight from the worst atom to the oracle's vertex", always, pcg_step},
      {"BCG", "blended: a gradient step on all the weights, or a FW step", always, bcg_step},
      {"DICG", "decomposition-invariant pairwise steps, with no active set; simplex and birkhoff",
       never, dicg_step},
  };
  return all;
}

const Subsolver* find_subsolver(const std::string& name) {
  const auto found = std::ranges::find(subsolvers(), name, &Subsolver::name);
  return found != subsolvers().end() ? &*found : nullptr;
}

void register_subsolver(SubsolverDefinition subsolver) {
  const std::string name = to_upper(subsolver.name);
  if (name.empty() || name.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789") != name.npos) {
    throw InputError("a subsolver's name is letters and digits, not " + quote(subsolver.name));
  }
  const std::vector<Described> options = option_names();
  if (find_subsolver(name) != nullptr || name == kAutomatic ||
      std::ranges::count(options, name, &Described::name) > 0) {
    throw InputError("the name " + name + " is taken by another part of a variant");
  }
  if (!subsolver.step) throw InputError("the subsolver " + name + " needs a step");
  subsolvers().push_back({name, std::move(subsolver.description), Subsolver::Atoms::always,
                          std::move(subsolver.step)});
}

}  // namespace dcsweep
