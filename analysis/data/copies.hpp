// Seeds that change nothing: their runs are copies, and say no more than one of them does.
#pragma once

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Gives all copies the problem with the least seed, so that a comparison takes one of them.
void join_copies(Dataset& data);

}  // namespace dcsweep::analysis
