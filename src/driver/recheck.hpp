// An answer recomputed from scratch: from the data as given, with none of the solver's running
// quantities, and with the region's second way to its oracle's value.
#pragma once

#include "methods/variant.hpp"
#include "model/instance.hpp"

namespace dcsweep {

struct Recomputed {
  /// The largest violation of the region's constraints; NaN if the region cannot tell.
  double infeasibility = 0;
  double objective = 0;
  double stationarity = 0;
  /// The sizes of the terms that they sum, against which their rounding is judged.
  double scale = 0;
  double stationarity_scale = 0;
};

/// Throws InputError if the point has the wrong length.
Recomputed recompute(const Instance& instance, ConstSpan point);

/// A lower bound on the DC gap at a point, for the variant's split: what one exact step gains.
double least_dc_gap(const Instance& instance, const Variant& variant, ConstSpan point);

}  // namespace dcsweep
