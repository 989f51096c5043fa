// Choosing the problems whose runs are drawn one by one.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"

namespace dcsweep::analysis {

/// For each comparison, the rows that the entries "INSTANCE" or "INSTANCE:SEED" name; an instance
/// alone means its first seed. Without entries, the first seed of its largest instance. Throws
/// InputError for an entry that matches nothing.
std::vector<std::vector<std::size_t>> rows_to_plot(std::span<const Comparison> comparisons,
                                                   const std::vector<std::string>& entries);

}  // namespace dcsweep::analysis
