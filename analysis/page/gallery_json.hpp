// Figures as the data that charts.js draws.
#pragma once

#include <string>

#include "analysis/page/page.hpp"

namespace dcsweep::analysis {

/// Safe inside a script element.
std::string to_json(const Gallery& gallery);

}  // namespace dcsweep::analysis
