// From a doubly stochastic matrix to a permutation.
#pragma once

#include <vector>

#include "formats/qap_file.hpp"
#include "numeric/span.hpp"

namespace dcsweep {

/// The cheaper of the permutation nearest to x and the one that the gradient of phi points to.
/// The nearest alone can be very poor where x is flat.
std::vector<int> round_to_permutation(const QapData& data, ConstSpan x, ConstSpan gradient);

}  // namespace dcsweep
