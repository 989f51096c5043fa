// Tells the text formats apart, and hands each to its parser. All throw InputError with the place.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "formats/graphs/graph_file.hpp"
#include "formats/matrices/matrix_file.hpp"
#include "formats/programmes/programme_file.hpp"
#include "formats/sniff.hpp"

namespace dcsweep {

// `bytes` are unpacked but not decoded. `extension` is from format_extension(), and only settles
// what the content leaves open.

std::vector<FileContent> sniff_bytes(std::string bytes, std::string_view extension);

Graph parse_graph(std::string bytes, GraphKind kind, const FileOptions& options);

/// Matrix Market, or a row on each line.
MatrixFile parse_matrix(std::string_view text, const FileOptions& options);

/// For decoded text.
std::vector<FileContent> sniff_text(std::string_view text, std::string_view extension);

}  // namespace dcsweep
