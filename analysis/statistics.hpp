// The formulas behind the tables and profiles, on plain numbers.
#pragma once

#include <span>
#include <vector>

namespace dcsweep::analysis {

/// exp(mean(log(value + shift))) - shift. Here and below, NaN if there are no values.
double shifted_geometric_mean(std::span<const double> values, double shift);

}  // namespace dcsweep::analysis
