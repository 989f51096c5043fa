// What other solvers call the end of a run.
#pragma once

#include <string_view>

#include "dcsweep/run.hpp"

namespace dcsweep::analysis {

/// Knows the words of the usual solvers and modelling tools, in any case and with any punctuation.
/// Throws InputError for others, and for a number, which means something else to each solver.
Status status_of(std::string_view words);

}  // namespace dcsweep::analysis
