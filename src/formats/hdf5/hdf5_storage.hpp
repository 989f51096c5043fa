// Whether a dataset's numbers are really there. Where they are not, HDF5 reads a fill value and
// reports success.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "formats/hdf5/hdf5.hpp"

namespace dcsweep::h5 {

/// Throws Error with the cause, such as a link that leads nowhere. `label` names it in messages.
Handle open_dataset(hid_t file, const std::string& name, const std::string& label);

/// Empty for a single number.
std::vector<hsize_t> shape_of(hid_t dataset);

/// Reads the whole dataset. Throws Error if a part of it was never written, lies in a file that is
/// gone or short, or needs a filter that is not here. A gap is only a warning if the writer chose
/// a fill value. `allocate` gives the room, once the numbers are known to be there.
void read_stored(hid_t dataset, const std::string& name, hid_t memory_type,
                 const std::function<void*()>& allocate, std::vector<std::string>& warnings);

}  // namespace dcsweep::h5
