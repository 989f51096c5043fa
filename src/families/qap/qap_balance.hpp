// The option BAL: a tighter split of the same QAP objective.
#pragma once

#include "formats/qap/qap_file.hpp"

namespace dcsweep {

/// Matrices whose <AD, DB> equals the original one for every D with zero row and column sums, so
/// that on the Birkhoff polytope the two objectives differ by an affine function. They have no row
/// or column means, are both symmetric if one was, and have equal norms, which makes
/// f = |AX + XB|^2 / 4 less curved. Only f's Hessian is taken from them; phi stays as it is.
QapData balanced(const QapData& data);

}  // namespace dcsweep
