// Run::named as datasets of /runs, which the table /columns lists.
#pragma once

#include <cstdint>
#include <vector>

#include "store/dataset.hpp"
#include "store/named_columns.hpp"

namespace dcsweep {

class NamedTable {
 public:
  /// Opens the columns that the file has, each of which must have so many rows.
  NamedTable(hid_t file, std::uint64_t rows);

  [[nodiscard]] std::size_t column_count() const { return datasets_.size(); }

  void read(std::uint64_t row, std::vector<NamedValue>& values);
  /// A value of a new name adds a column, which is blank in the rows before.
  void push(const std::vector<NamedValue>& values);
  void close();

 private:
  hid_t file_;
  std::uint64_t rows_;
  NamedColumns columns_;
  std::vector<Dataset> datasets_;
  /// The columns as they were opened, by role and name.
  std::vector<std::size_t> order_;
};

}  // namespace dcsweep
