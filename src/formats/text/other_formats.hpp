// Text formats that are no table, though a table's reader might make something of them.
#pragma once

#include <string_view>

namespace dcsweep {

/// Throws InputError that names the format and says what to do, if the text is in one that users
/// bring but that holds no instance that dcsweep reads: MPS, GML, GraphML, METIS and the like.
void refuse_other_format(std::string_view text);

/// Whether the text starts as Octave's `save` writes it by default.
bool is_octave_text(std::string_view text);

/// Throws InputError for such text unless it holds one dense matrix, which alone is a table.
void refuse_octave_variables(std::string_view text);

/// Whether the text starts as an MPS file does.
bool is_mps(std::string_view text);

}  // namespace dcsweep
