// What an HDF5 file holds, by name.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/hdf5/hdf5.hpp"

namespace dcsweep::h5 {

std::vector<std::string> root_names(hid_t file);

bool is_group(hid_t file, const std::string& name);

/// Whether a library writes this name for itself.
bool is_bookkeeping(std::string_view name);

/// All in the root but the datasets `used`, and the attributes of the root and of those, as in
/// "'lower', the group 'bounds', the attribute 'scale' of Q". Empty if there is nothing, or only
/// what MATLAB, JLD2, PyTables and netCDF write for themselves.
std::string describe_unused(hid_t file, const std::vector<std::string>& used);

}  // namespace dcsweep::h5
