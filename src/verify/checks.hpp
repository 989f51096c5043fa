// A stored answer checked against its instance, with none of the solver's running quantities.
#pragma once

#include <string>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

class Instance;

/// A sentence for each number of the row that its answer does not bear out.
std::vector<std::string> faults_of(const Instance& instance, const Run& run, const Answer& answer);

}  // namespace dcsweep
