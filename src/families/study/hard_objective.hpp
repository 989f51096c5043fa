// The `hard` family adds exp(c'x / n) / n to f, and 0.1 sum log(1 + exp(d_i x_i)) to g.
#pragma once

#include "terms/quadratic.hpp"

namespace dcsweep {

constexpr double kSoftplusWeight = 0.1;

/// log(1 + exp(z)) and its derivative, without overflow.
double softplus(double z);
double logistic(double z);

/// The arguments must outlive the result.
std::unique_ptr<Objective> make_hard_objective(const QuadraticPair& quadratics, ConstSpan c,
                                               ConstSpan d, Split split);

}  // namespace dcsweep
