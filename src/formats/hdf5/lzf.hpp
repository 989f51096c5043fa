// LZF, the compression that h5py brings with it and that HDF5 itself lacks.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace dcsweep {

/// Nothing if the bytes are damaged. The result is at most 88 times as long as they are.
std::optional<std::string> lzf_decompress(std::string_view bytes);

}  // namespace dcsweep
