#pragma once

#include <memory>

#include "model/objective.hpp"

namespace dcsweep {

/// The sum of two objectives of one dimension and split, so that a quadratic keeps its fast path
/// beside callbacks.
std::unique_ptr<Objective> make_sum_objective(std::unique_ptr<Objective> first,
                                              std::unique_ptr<Objective> second);

}  // namespace dcsweep
