// The BoxQP collection's format: n, the linear term, then all of Q by rows.
#pragma once

#include <string_view>

#include "formats/programmes/programme_file.hpp"

namespace dcsweep {

/// Throws InputError with the cause, and the line where there is one.
QuadraticProgramme parse_boxqp(std::string_view text);

}  // namespace dcsweep
