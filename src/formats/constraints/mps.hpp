// The constraints of an MPS file. Unlike CLP's reader, this takes decoded text in either form, and
// works in a build that has no CLP, for a file that describes a box or a simplex.
#pragma once

#include <string_view>

#include "formats/constraints/linear_constraints.hpp"

namespace dcsweep {

/// In the free or the fixed form. Variables keep the file's order, and objectives are passed over.
/// Throws InputError that names the line.
LinearConstraints parse_mps(std::string_view text);

}  // namespace dcsweep
