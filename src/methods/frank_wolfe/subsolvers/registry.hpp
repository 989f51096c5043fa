// Subsolvers by name. Each is a function that takes one step.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace dcsweep {

class Stepper;

struct Subsolver {
  enum class Atoms { never, with_warm_start, always };

  std::string name;
  std::string description;
  /// When it keeps the point as a combination of atoms.
  Atoms atoms;
  std::function<void(Stepper&)> step;
};

std::vector<Subsolver>& subsolvers();

/// Null if there is none of this upper-case name.
const Subsolver* find_subsolver(const std::string& name);

void fw_step(Stepper& stepper);
void bpcg_step(Stepper& stepper);
void afw_step(Stepper& stepper);
void pcg_step(Stepper& stepper);
void bcg_step(Stepper& stepper);
void dicg_step(Stepper& stepper);

}  // namespace dcsweep
