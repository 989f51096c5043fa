// From a point of [-1, 1]^n to a cut, and on to the next start.
#pragma once

#include <memory>

#include "formats/matrices/matrix.hpp"
#include "model/discrete.hpp"

namespace dcsweep {

/// Its items are the side of vertex 0. The weights are symmetric, and have no diagonal. `names` may
/// be empty.
std::unique_ptr<Discrete> make_cut_answer(CsrMatrix weights, std::vector<std::string> names);

}  // namespace dcsweep
