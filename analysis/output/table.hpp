// A table of results, and its spelling in each format.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "analysis/output/text.hpp"

namespace dcsweep::analysis {

struct Cell {
  /// A NaN is a missing value.
  std::variant<std::string, std::int64_t, double> value;
  bool best = false;
  /// What people see in place of the value, if anything. It must outlive the cell.
  const Text* display = nullptr;
  /// It names a solver whose figures nothing has checked.
  bool unchecked = false;
};

using Row = std::vector<Cell>;

struct Heading {
  std::string key;    ///< For programs.
  std::string title;  ///< For people; empty for a column that only programs need.
  /// Significant digits shown to people; a number's whole part is never cut.
  int digits = 3;
  const Text* display = nullptr;  ///< In place of the title.
};

struct Table {
  std::vector<Heading> headings;
  std::vector<Row> rows;
  /// The first columns name a group of rows, and people see them once for each group.
  std::size_t group_columns = 0;

  [[nodiscard]] bool is_numeric(std::size_t column) const;
  [[nodiscard]] bool starts_group(std::size_t row) const;
  /// With underscores after the key if another column has it, as a user's metric may.
  void add_heading(std::string key, std::string title);
};

/// Without the columns that have no title.
Table for_people(Table table);

/// The cell in one line of plain text.
std::string shown(const Cell& cell, int digits);

std::string format_number(double value, int digits = 3);

/// Numbers read back as the same doubles.
void append_csv(std::string& text, std::span<const Cell> row);
/// If a cell is unchecked, a last column `unchecked` says which rows have such a cell.
std::string to_csv(const Table& table);

std::string to_terminal(const Table& table);
std::string to_markdown(const Table& table);
/// Each cell carries its value, and each row its variant, for the page to sort and hide by.
std::string to_html(const Table& table);

}  // namespace dcsweep::analysis
