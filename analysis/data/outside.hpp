// Matching other solvers' runs with the problems of the stores.
#pragma once

#include <filesystem>

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Whether it is named as a table is, and is no HDF5 file.
bool is_outside_file(const std::filesystem::path& path);

/// Reads the paths that follow the stores. A warning names each row that matches no problem, or
/// several that differ.
void add_outside_runs(Dataset& data);

}  // namespace dcsweep::analysis
