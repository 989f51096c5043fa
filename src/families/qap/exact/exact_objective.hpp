// A QAP's objective whose steps between permutations take their products in exact integers.
#pragma once

#include "families/qap/exact/whole_numbers.hpp"
#include "terms/quadratic_objective.hpp"

namespace dcsweep {

/// With squares it has the study's split, and without them none. The Hessians, which must agree
/// with that, serve all other products. The data must outlive the result.
std::unique_ptr<Objective> make_exact_objective(std::unique_ptr<Hessians> hessians,
                                                const WholeCross& cross,
                                                const WholeSquares* squares);

}  // namespace dcsweep
