// A user's function, as a run calls it.
#pragma once

#include "dcsweep/solver.hpp"

namespace dcsweep {

/// Hears of each result that stays non-finite, and whether that was a gradient or a value.
using NonFiniteNotice = std::function<void(bool of_gradient)>;

/// Clears a gradient's `out` first. And rounding can leave a point 1e-17 outside the region, where
/// a root or a logarithm is not defined: a call that throws or is not finite is made once more,
/// with the point's last digits rounded off. `function` must outlive the result.
Function forgiving(const Function& function, const NonFiniteNotice& notice = nullptr);

}  // namespace dcsweep
