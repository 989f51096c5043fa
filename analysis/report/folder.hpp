// The report's folder, as it is filled.
#pragma once

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "analysis/page/page.hpp"

namespace dcsweep::analysis {

/// Names are relative to it.
class ReportFolder {
 public:
  /// Throws InputError if it cannot be made.
  explicit ReportFolder(std::filesystem::path path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  void write(const std::string& name, std::string_view text) const;
  /// As CSV, Markdown and LaTeX. Returns what people see of it.
  Table write_table(const std::string& stem, const Table& table) const;
  /// Writes the view's script, without the variants that it does not show. Unless it is to be
  /// `drawn`, that is left to the reader.
  void write_figure(const View& view, bool drawn);

  /// Returns warnings, also of files that an earlier report has left.
  [[nodiscard]] std::vector<std::string> draw() const;

 private:
  [[nodiscard]] std::vector<std::string> leftovers() const;

  std::filesystem::path path_;
  mutable std::set<std::string> written_;
  std::vector<std::filesystem::path> scripts_;
  std::size_t undrawn_ = 0;
};

}  // namespace dcsweep::analysis
