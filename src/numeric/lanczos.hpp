// A cheap estimate of both ends of a symmetric matrix's spectrum. For an accurate eigenvalue, or
// an eigenvector, see eigenvalues.hpp; the steps of released variants depend on this estimate.
#pragma once

#include <functional>

#include "numeric/span.hpp"

namespace dcsweep {

struct Spectrum {
  double least = 0;
  double most = 0;
};

/// By Lanczos's method, which approaches both ends from within: add a margin for a bound. It takes
/// at most 300 products, and three vectors of memory.
Spectrum spectrum_of(std::size_t n, const std::function<void(ConstSpan x, Span out)>& multiply);

}  // namespace dcsweep
