#include "formats/sniff.hpp"

#include <array>

#include "formats/arrays/named_arrays.hpp"
#include "formats/programmes/programme_names.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text_formats.hpp"

namespace dcsweep {
namespace {

/// A and B are a programme's split unless the user says otherwise, whatever lies beside them.
FileContent content_of_arrays(const NamedArrays& arrays) {
  const std::vector<std::string> names = arrays.names();
  return names.size() == 1 && !holds_programme(arrays, names[0]) ? FileContent::matrix
                                                                 : FileContent::programme;
}

}  // namespace

std::vector<FileContent> sniff(const std::filesystem::path& path) {
  return naming_file(path, [&]() -> std::vector<FileContent> {
    if (const auto arrays = open_arrays(path)) return {content_of_arrays(*arrays)};
    return sniff_bytes(read_unpacked(path), format_extension(path));
  });
}

std::string describe(FileContent content) {
  constexpr std::array kDescriptions{"a QAP",          "a quadratic programme", "a BoxQP instance",
                                     "a DIMACS graph", "a Gset graph",          "an edge list",
                                     "a matrix"};
  return kDescriptions.at(static_cast<std::size_t>(content));
}

std::string instance_name(const std::filesystem::path& path) {
  const std::filesystem::path stem = without_gz(path).stem();
  const std::string inner = format_extension(stem);
  const bool binary_dimacs = format_extension(path) == ".b" && (inner == ".clq" || inner == ".col");
  return (binary_dimacs ? stem.stem() : stem).string();
}

}  // namespace dcsweep
