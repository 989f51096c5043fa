// The text that Octave's `save` writes by default: each variable under "# name:" and "# type:".
#pragma once

#include <memory>
#include <string>

#include "formats/arrays/named_arrays.hpp"

namespace dcsweep {

/// Takes decoded text. Null if it reads as plain text, with those lines as comments: one dense
/// matrix, which may be a list of edges; or a size with the matrices of a QAP or a BoxQP.
std::unique_ptr<NamedArrays> open_octave_text(std::string text);

}  // namespace dcsweep
