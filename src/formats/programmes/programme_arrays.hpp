// A quadratic programme from named arrays, whatever the format of their file.
#pragma once

#include "formats/arrays/named_arrays.hpp"
#include "formats/programmes/programme_file.hpp"

namespace dcsweep {

/// Checks every shape before it reads anything large. Throws InputError that names the array.
QuadraticProgramme programme_from_arrays(NamedArrays& arrays, const FileOptions& options,
                                         Convexity convexity);

}  // namespace dcsweep
