#include "solver/subsolvers/registry.hpp"

namespace dcsweep {

std::vector<Subsolver>& subsolvers() {
  using enum Subsolver::Atoms;
  static std::vector<Subsolver> all{
      {"FW", "Frank-Wolfe: step toward the oracle's vertex", with_warm_start, fw_step},
      {"BPCG", "blended pairwise: move weight inside the active set, or take a FW step", always,
       bpcg_step},
  };
  return all;
}

const Subsolver* find_subsolver(const std::string& name) {
  for (const Subsolver& subsolver : subsolvers()) {
    if (subsolver.name == name) return &subsolver;
  }
  return nullptr;
}

}  // namespace dcsweep
