// Which characters a PDF figure can show on this machine.
#pragma once

#include <string>
#include <string_view>

namespace dcsweep::analysis {

/// A character that no installed font has becomes "[U+4E2D]": gnuplot's PDF terminal would draw its
/// stand-in at the wrong scale, across the figure.
std::string with_known_characters(std::string_view text);

}  // namespace dcsweep::analysis
