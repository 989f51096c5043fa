// A BoxQP's answer: the point itself, polished by moves of one coordinate.
#pragma once

#include <memory>

#include "formats/matrices/matrix.hpp"
#include "model/discrete.hpp"

namespace dcsweep {

/// For the largest x'Qx / 2 + c'x over [0, 1]^n, with Q symmetric.
std::unique_ptr<Discrete> make_boxqp_answer(CsrMatrix q, std::vector<double> c);

}  // namespace dcsweep
