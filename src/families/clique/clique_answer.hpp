// From a point of the simplex to a clique, and on to the next start.
#pragma once

#include <memory>

#include "formats/matrices/matrix.hpp"
#include "model/discrete.hpp"

namespace dcsweep {

/// `graph` is a symmetric adjacency matrix without loops. `names` may be empty.
std::unique_ptr<Discrete> make_clique_answer(CsrMatrix graph, std::vector<std::string> names);

}  // namespace dcsweep
