// QPLIB's format, for continuous variables and linear constraints.
#pragma once

#include <string_view>

#include "formats/programmes/programme_file.hpp"

namespace dcsweep {

/// Whether the text starts with a name, three letters and a sense.
bool is_qplib(std::string_view text);

/// Q is sparse. Throws InputError that names the line.
QuadraticProgramme parse_qplib(std::string_view text);

}  // namespace dcsweep
