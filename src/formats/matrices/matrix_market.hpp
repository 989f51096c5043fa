// Matrix Market's coordinate and array formats, for real matrices.
#pragma once

#include <string_view>

#include "formats/matrices/matrix_file.hpp"

namespace dcsweep {

bool is_matrix_market(std::string_view text);

/// Sparse for the coordinate format. Throws InputError that names the line.
MatrixFile parse_matrix_market(std::string_view text);

}  // namespace dcsweep
