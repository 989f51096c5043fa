// Rows as JSON.
#pragma once

#include <optional>
#include <string>

#include "store/run.hpp"

namespace dcsweep {

/// One object on one line, with the columns of /runs and /details; a NaN or an infinity is null. A
/// QAP's `permutation` and `polished_permutation` follow them, and then `solution`: the discrete
/// answer if that `is_listed`, else the final point. With `search_seconds`, `starts` is the number
/// made.
std::string to_json(const Result& result, bool is_listed = false,
                    std::optional<double> search_seconds = std::nullopt);

}  // namespace dcsweep
