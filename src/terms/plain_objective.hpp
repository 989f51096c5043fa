// The default objective, from nothing but f, g and their gradients.
#pragma once

#include <memory>

#include "dcsweep/solver.hpp"
#include "model/objective.hpp"

namespace dcsweep {

/// `is_whole` says that f - g is all of phi, which must then not rise.
std::unique_ptr<Objective> make_plain_objective(Function f, Function g, std::size_t dimension,
                                                Split split = Split::own, bool is_whole = true);

/// Zero if there are none.
Function sum_of(std::vector<Function> parts);

}  // namespace dcsweep
