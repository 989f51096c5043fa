// The formats behind open_arrays().
#pragma once

#include "formats/arrays/named_arrays.hpp"

namespace dcsweep {

/// MATLAB's version 7.3 and Julia's JLD2 among them.
std::unique_ptr<NamedArrays> open_hdf5_arrays(const std::filesystem::path& path);
std::unique_ptr<NamedArrays> open_npy_array(const std::filesystem::path& path);
std::unique_ptr<NamedArrays> open_npz_arrays(const std::filesystem::path& path);
/// MATLAB's versions 5 to 7.
std::unique_ptr<NamedArrays> open_mat_arrays(const std::filesystem::path& path);

}  // namespace dcsweep
