// Tables that fit the text of LaTeX's article class, with booktabs alone.
#pragma once

#include <map>
#include <string>

#include "analysis/output/table.hpp"

namespace dcsweep::analysis {

struct LatexLayout {
  struct Section {
    std::string title;
    /// In place of the columns' own.
    int digits = 3;
  };

  /// The first columns say what a row is about. If 0, they go up to the last that holds text.
  std::size_t key_columns = 0;
  /// By their first rows, of which one is 0. Numbers line up within each.
  std::map<std::size_t, Section> sections{};
};

/// Long names are broken into lines. A table that is still too wide, or too long for a page,
/// becomes several tabulars, each with the headings and the key columns.
std::string to_latex(const Table& table, const LatexLayout& layout = {});

}  // namespace dcsweep::analysis
