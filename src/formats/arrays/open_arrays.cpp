#include <optional>
#include <string>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/arrays/array_sources.hpp"
#include "formats/arrays/octave_text.hpp"
#include "formats/hdf5/hdf5.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text/other_formats.hpp"

namespace dcsweep {
namespace {

/// MATLAB's version 4 starts with a small code for the type, the numbers of rows and columns, and
/// then 0 or 1 for real or complex, each in four bytes.
bool is_mat_version_4(std::string_view start) {
  using namespace std::string_view_literals;
  if (start.size() < 20) return false;
  const bool has_small_code = start.substr(1, 3) == "\0\0\0"sv || start.starts_with("\0\0\3"sv) ||
                              start.starts_with("\0\0\4"sv);
  const std::string_view complex = start.substr(12, 4);
  return has_small_code &&
         (complex == "\0\0\0\0"sv || complex == "\1\0\0\0"sv || complex == "\0\0\0\1"sv);
}

}  // namespace

std::unique_ptr<NamedArrays> open_arrays(const std::filesystem::path& path) {
  constexpr std::size_t kTellingBytes = 512;
  const std::optional<std::string> unpacked = unpacked_start(path);
  const std::string start = unpacked ? *unpacked : first_bytes(path, kTellingBytes);
  if (start.empty()) return nullptr;
  if (is_octave_text(start)) return open_octave_text(decode_text(read_unpacked(path)));
  if (start.starts_with("Octave-1-"))
    throw InputError("this is Octave's binary format; save it with -v7");
  if (unpacked && (start.starts_with("MATLAB ") || start.starts_with("\x93NUMPY") ||
                   start.starts_with("\x89HDF"))) {
    throw InputError("this is a binary file of arrays that is packed with gzip; unpack it first");
  }
  if (start.starts_with("\x93NUMPY")) return open_npy_array(path);
  if (!unpacked && (start.starts_with("PK\x03\x04") || start.starts_with("PK\x05\x06"))) {
    return open_npz_arrays(path);
  }
  if (h5::is_hdf5(path)) return open_hdf5_arrays(path);
  if (start.starts_with("MATLAB 5.0")) return open_mat_arrays(path);
  if (start.starts_with("MATLAB 7.3")) throw InputError("this MATLAB file is damaged or cut short");
  if (is_mat_version_4(start)) throw InputError("this is MATLAB's version 4; save it with -v7");
  return nullptr;
}

}  // namespace dcsweep
