#include "dcsweep/run.hpp"
#include "formats/arrays/array_sources.hpp"
#include "formats/hdf5/hdf5.hpp"
#include "formats/text/input_file.hpp"

namespace dcsweep {

std::unique_ptr<NamedArrays> open_arrays(const std::filesystem::path& path) {
  constexpr std::size_t kMatHeaderBytes = 128;
  const std::string start = first_bytes(path, kMatHeaderBytes);
  if (start.empty()) return nullptr;
  if (start.starts_with("\x93NUMPY")) return open_npy_array(path);
  if (start.starts_with("PK\x03\x04") || start.starts_with("PK\x05\x06")) {
    return open_npz_arrays(path);
  }
  if (h5::is_hdf5(path)) return open_hdf5_arrays(path);
  if (start.starts_with("MATLAB 5.0")) return open_mat_arrays(path);
  if (start.starts_with("MATLAB 7.3")) throw InputError("this MATLAB file is damaged or cut short");
  const bool octave = start.starts_with("# Created by Octave") || start.starts_with("Octave-1-");
  const bool version_4 = start.substr(0, 4).find(std::string(2, '\0')) != std::string::npos;
  if (format_extension(path) == ".mat" && (octave || version_4)) {
    throw InputError("this is Octave's own format or MATLAB's version 4; save it with -v7");
  }
  return nullptr;
}

}  // namespace dcsweep
