// The default objective, from nothing but f, g and their gradients.
#pragma once

#include <memory>

#include "dcsweep/solver.hpp"
#include "model/objective.hpp"

namespace dcsweep {

std::unique_ptr<Objective> make_plain_objective(Function f, Function g, std::size_t dimension);

}  // namespace dcsweep
