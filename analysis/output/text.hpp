// Words that people see, in the two spellings that the outputs need.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dcsweep::analysis {

/// What LaTeX sets in one piece: a character, or a formula.
struct Glyph {
  std::string latex;
  /// In ems of Computer Modern, and rather too much than too little.
  double width = 0;
};

struct Text {
  /// For terminals, pages and figures: formulas in Unicode, as far as it goes.
  std::string plain;
  /// Compiles under pdflatex with no package.
  std::vector<Glyph> glyphs;

  Text& operator+=(const Text& other);
  [[nodiscard]] std::string latex() const;
};

/// Every character stands for itself. One that LaTeX cannot show becomes "[U+4E2D]" there.
Text literal_text(std::string_view text);

/// The same, but LaTeX's mathematics may stand between dollar signs, and "\$" is a dollar sign.
/// Throws InputError for a formula that would break the table around it.
Text text_with_formulas(std::string_view text);

/// The character that a command such as "\theta", or a script such as "_1", stands for; or empty.
std::string unicode_for(std::string_view latex);

/// Takes the first character off valid UTF-8.
char32_t take_character(std::string_view& text);

}  // namespace dcsweep::analysis
