// One HTML page that needs no other file. All text given to it is escaped.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

class Page {
 public:
  /// Also listed at the top of the page.
  void section(std::string_view title);
  void heading(std::string_view title);
  void paragraph(std::string_view text);
  void code(std::string_view text);
  /// A long table is cut, with a pointer to the `file` that has all of it.
  void table(Table table, std::string_view file);
  /// The picture is read by html(), so it need not exist yet.
  void figure(const std::filesystem::path& svg, std::string_view caption);

  /// What comes between these two is folded away until the reader opens it.
  void begin_fold(std::string_view summary);
  void end_fold();

  [[nodiscard]] std::string html(std::string_view introduction,
                                 const std::vector<std::string>& warnings) const;

 private:
  struct Figure {
    std::filesystem::path svg;
    std::string caption;
  };

  void add(std::string markup);

  std::vector<std::variant<std::string, Figure>> parts_;
  std::vector<std::string> sections_;
};

}  // namespace dcsweep::analysis
