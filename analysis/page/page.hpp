// One HTML page that needs no other file. All text given to it is escaped.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/output/figure.hpp"
#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

/// One of the figures among which a reader switches.
struct View {
  /// What picks it, such as {"measure", "seconds"}. The views of a gallery have the same keys.
  std::vector<std::pair<std::string, std::string>> choices;
  Figure figure;
  /// Within the report's folder: its files without their endings, and its data.
  std::string stem, csv;
};

struct Gallery {
  /// What the choice among a figure's panels is called.
  std::string panel_choice;
  std::vector<View> views{};
};

class Page {
 public:
  /// Also listed at the top of the page.
  void section(std::string_view title);
  void heading(std::string_view title);
  void paragraph(std::string_view text);
  void code(std::string_view text);
  /// A long table is cut. `file` has all of it, unless it is empty.
  void table(Table table, std::string_view file);
  void gallery(const Gallery& gallery);

  /// What comes between these two is folded away until the reader opens it.
  void begin_fold(std::string_view summary);
  void end_fold();

  /// Call it once the figures in `folder` are drawn. Where the page would grow too large, tables
  /// and figures give way to links.
  [[nodiscard]] std::string html(const std::filesystem::path& folder, std::string_view introduction,
                                 const std::vector<std::string>& warnings) const;

 private:
  struct Part {
    std::string markup;
    /// What stands for a large part if there is no room for it.
    std::string stand_in{};
    /// Of a gallery's views.
    std::vector<std::pair<std::string, std::string>> stems_and_data{};
  };

  std::vector<Part> parts_;
  std::vector<std::string> sections_;
};

}  // namespace dcsweep::analysis
