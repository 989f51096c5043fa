// Rows as JSON.
#pragma once

#include <string>

#include "store/run.hpp"

namespace dcsweep {

/// One object on one line, with the columns of /runs; a NaN or an infinity is null. A QAP's
/// `permutation` and `polished_permutation` follow them.
std::string to_json(const Result& result);

}  // namespace dcsweep
