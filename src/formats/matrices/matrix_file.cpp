#include "formats/matrices/matrix_file.hpp"

#include "base/text.hpp"
#include "formats/arrays/named_arrays.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text_formats.hpp"

namespace dcsweep {

MatrixFile read_matrix(const std::filesystem::path& path, const FileOptions& options) {
  return naming_file(path, [&] {
    const auto arrays = open_arrays(path);
    if (!arrays) return parse_matrix(decode_text(read_unpacked(path)), options);
    return MatrixFile{arrays->read_only_matrix(options), std::move(arrays->warnings)};
  });
}

}  // namespace dcsweep
