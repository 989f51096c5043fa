// How a region of matrices lays out an instance's variables.
#pragma once

#include <string_view>

#include "dcsweep/define.hpp"

namespace dcsweep {

bool is_square(std::size_t dimension);

// These throw InputError, which names the region, if the variables cannot be laid out so.

/// The order of the square matrix that x is.
std::size_t square_order(const InstanceView& view, std::string_view region);

/// The rows of the matrix that x is. `given` is the region's parameter, or 0 if there is none.
std::size_t matrix_rows(const InstanceView& view, std::size_t given, std::string_view region);

}  // namespace dcsweep
