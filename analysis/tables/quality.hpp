// How good the final points are, since variants end at different ones.
#pragma once

#include "analysis/data/comparison.hpp"
#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

/// Two runs that converge to one point agree about this well.
constexpr double kSameObjective = 1e-6;

/// By how much each run of a problem falls short of the best of them, relative to |best|. `measure`
/// is kObjective or kValue. NaN for a run that has none.
std::vector<double> excesses(const Comparison& comparison, std::size_t row, std::size_t measure);

/// For each variant: how often it is the best, and its excesses.
Table excess_table(const Comparison& comparison, std::size_t measure = kObjective);

}  // namespace dcsweep::analysis
