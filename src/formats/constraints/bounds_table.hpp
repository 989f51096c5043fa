// A box, as a table of bounds.
#pragma once

#include <string_view>

#include "formats/constraints/linear_constraints.hpp"

namespace dcsweep {

/// A row for each variable, with its lower and upper bound. Under a header that names those, there
/// may be other columns too. Throws InputError that names the line.
LinearConstraints parse_bounds(std::string_view text);

}  // namespace dcsweep
