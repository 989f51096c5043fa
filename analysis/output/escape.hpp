// Keeping users' names text in each output format.
#pragma once

#include <set>
#include <string>
#include <string_view>

namespace dcsweep::analysis {

/// Control characters and bytes that are not UTF-8 become a space and '?'. The Markdown, script and
/// gnuplot escapes below do this too.
std::string one_line(std::string_view text);

/// Text that a spreadsheet would take for a formula gains a leading apostrophe.
std::string escape_csv(std::string_view text);
std::string escape_markdown(std::string_view text);
std::string escape_html(std::string_view text);
/// These two with their quotes. The first is JSON that is safe inside a page's script element.
std::string script_string(std::string_view text);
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
