// Keeping users' names text in each output format.
#pragma once

#include <set>
#include <string>
#include <string_view>

namespace dcsweep::analysis {

/// Control characters and bytes that are not UTF-8 become a space and '?'. The Markdown, LaTeX and
/// gnuplot escapes below do this too.
std::string one_line(std::string_view text);

/// Text that a spreadsheet would take for a formula gains a leading apostrophe.
std::string escape_csv(std::string_view text);
std::string escape_markdown(std::string_view text);
/// Compiles under pdflatex with no package. A character that it cannot show becomes "[U+4E2D]".
std::string escape_latex(std::string_view text);
std::string escape_html(std::string_view text);
/// With its quotes.
std::string gnuplot_string(std::string_view text);

/// Hands out file stems that are safe in a path, a URL and a shell, and that differ even where the
/// file system ignores letter case.
class FileStems {
 public:
  std::string claim(std::string_view name);

 private:
  std::set<std::string> taken_;
};

}  // namespace dcsweep::analysis
