// A table of results, and its spelling in each format.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace dcsweep::analysis {

struct Cell {
  /// A NaN is a missing value.
  std::variant<std::string, std::int64_t, double> value;
  bool best = false;
};

using Row = std::vector<Cell>;

struct Heading {
  std::string key;    ///< For programs.
  std::string title;  ///< For people; empty for a last column that only programs need.
  /// Significant digits shown to people; a number's whole part is never cut.
  int digits = 3;
};

struct Table {
  std::vector<Heading> headings;
  std::vector<Row> rows;
  /// The first columns name a group of rows, and people see them once for each group.
  std::size_t group_columns = 0;
};

std::string format_number(double value, int digits = 3);

/// Numbers read back as the same doubles.
void append_csv(std::string& text, std::span<const Cell> row);
std::string to_csv(const Table& table);

std::string to_terminal(const Table& table);
std::string to_markdown(const Table& table);
std::string to_html(const Table& table);

/// Needs booktabs alone. A long table becomes several, so that pages can break between them.
std::string to_latex(const Table& table);
std::string to_latex(const Cell& cell, int digits = 3);

}  // namespace dcsweep::analysis
