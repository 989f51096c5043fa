// The runs one by one, and where they came from.
#pragma once

#include <filesystem>

#include "analysis/data/comparison.hpp"
#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

/// Writes every column of each chosen run, with its machine and whether it counts as solved.
/// Returns the runs that failed.
Table write_runs(const Dataset& data, const std::filesystem::path& path);

/// What ran in place of each variant whose name does not say it, such as `auto`.
Table algorithms_table(const Comparison& comparison);

Table unmatched_table(const Dataset& data);

/// A row for each kind of worker in one store, with the number of chosen runs that it made.
Table origins_table(const Dataset& data, std::size_t store);

}  // namespace dcsweep::analysis
