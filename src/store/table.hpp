// Rows of one type as a group of datasets, one for each column.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "store/columns.hpp"
#include "store/dataset.hpp"

namespace dcsweep {

enum class Access : std::uint8_t { open, create };

template <class Row>
class Table {
 public:
  /// Opens only the first `most` columns.
  Table(hid_t file, const std::string& group, Access access, std::size_t most = 64) {
    const Row row{};
    for_each_column(row, [&]<class Field>(const char* column, const Field& field) {
      if (columns_.size() == most) return;
      const std::string name = group + "/" + column;
      constexpr Dataset::Type type = type_of<Field>();
      columns_.push_back(access == Access::create
                             ? Dataset::create(file, name, type, blank_for(field))
                             : Dataset::open(file, name, type));
      if (columns_.back().size() != size()) throw h5::Error(name + " has the wrong length");
    });
  }

  [[nodiscard]] std::uint64_t size() const { return columns_.front().size(); }
  [[nodiscard]] std::size_t column_count() const { return columns_.size(); }

  /// Bit k of `columns` says whether to read the kth column.
  void read(std::uint64_t index, Row& row, std::uint64_t columns = ~std::uint64_t{0}) {
    std::size_t k = 0;
    for_each_column(row, [&](const char*, auto& field) {
      if ((columns >> k & 1) != 0 && k < columns_.size()) load(columns_[k], index, field);
      ++k;
    });
  }

  std::vector<Row> read(std::uint64_t begin, std::uint64_t end) {
    if (begin > end || end > size()) throw h5::Error(columns_.front().name() + " is too short");
    std::vector<Row> rows(end - begin);
    for (Row& row : rows) read(begin++, row);
    return rows;
  }

  void push(const Row& row) {
    std::size_t k = 0;
    for_each_column(row, [&]<class Field>(const char*, const Field& field) {
      Dataset& column = columns_[k++];
      if constexpr (std::is_arithmetic_v<Field> || std::is_same_v<Field, std::string>) {
        column.push(field);
      } else {
        column.push(to_string(field));
      }
    });
  }

  void close() {
    for (Dataset& column : columns_) column.close();
  }

 private:
  template <class Field>
  static constexpr Dataset::Type type_of() {
    using enum Dataset::Type;
    if (std::is_same_v<Field, double>) return std::is_same_v<Row, double> ? sparse_real : real;
    if (std::is_same_v<Field, int>) return int32;
    if (std::is_same_v<Field, std::int64_t>) return int64;
    if (std::is_same_v<Field, std::uint64_t>) return uint64;
    return std::is_same_v<Field, TaskId> ? digest : text;
  }

  /// A column's most likely value is its field's default.
  template <class Field>
  static std::string_view blank_for(const Field& field) {
    if constexpr (std::is_arithmetic_v<Field>) return bytes_of(field);
    if constexpr (std::is_same_v<Field, std::string>) return field;
    return {};
  }

  template <class Number>
    requires std::is_arithmetic_v<Number>
  static void load(Dataset& column, std::uint64_t index, Number& number) {
    number = column.number_at<Number>(index);
  }

  static void load(Dataset& column, std::uint64_t index, std::string& text) {
    text = column.text_at(index);
  }

  static void load(Dataset& column, std::uint64_t index, TaskId& id) {
    const std::optional<TaskId> parsed = parse_hash(column.text_at(index));
    if (!parsed) throw h5::Error(column.name() + " holds something that is no task id");
    id = *parsed;
  }

  static void load(Dataset& column, std::uint64_t index, Status& status) {
    const std::string_view text = column.text_at(index);
    for (int value = 0; value <= static_cast<int>(Status::failed); ++value) {
      status = static_cast<Status>(value);
      if (to_string(status) == text) return;
    }
    throw h5::Error(column.name() + " holds an unknown status");
  }

  std::vector<Dataset> columns_;
};

template <class Row>
std::vector<Row> read_table(hid_t file, const char* group, std::size_t most_columns = 64) {
  Table<Row> table(file, group, Access::open, most_columns);
  return table.read(0, table.size());
}

inline void remove_group(hid_t file, const char* group) {
  if (const auto lock = h5::lock(); h5::exists(file, group)) {
    h5::check(H5Ldelete(file, group, H5P_DEFAULT), std::string("replace ").append(group));
  }
}

template <class Row>
void replace_table(hid_t file, const char* group, const std::vector<Row>& rows) {
  remove_group(file, group);
  Table<Row> table(file, group, Access::create);
  for (const Row& row : rows) table.push(row);
  table.close();
}

/// One list of rows for each run, end to end: list i is [offsets[i], offsets[i + 1]).
template <class Row>
class Lists {
 public:
  Lists(hid_t file, const std::string& group, Access access)
      : rows_(file, group, access),
        offsets_(access == Access::open
                     ? Dataset::open(file, group + "/offsets", Dataset::Type::int64)
                     : Dataset::create(file, group + "/offsets", Dataset::Type::int64,
                                       bytes_of(std::int64_t{0}))) {
    if (access == Access::create) push({});
  }

  [[nodiscard]] std::uint64_t size() const { return offsets_.size() - 1; }

  std::vector<Row> read(std::uint64_t index) {
    const std::uint64_t begin = offset(index);
    return rows_.read(begin, offset(index + 1));
  }

  /// Goes on while `visit` returns true.
  void for_each(std::uint64_t index, const auto& visit) {
    const std::uint64_t begin = offset(index), end = offset(index + 1);
    if (begin > end || end > rows_.size())
      throw h5::Error(offsets_.name() + " points past the end");
    Row row;
    for (std::uint64_t i = begin; i < end; ++i) {
      rows_.read(i, row);
      if (!visit(row)) return;
    }
  }

  void push(std::span<const Row> list) {
    for (const Row& row : list) rows_.push(row);
    const std::uint64_t end = rows_.size();
    offsets_.push(end);
  }

  void close() {
    rows_.close();
    offsets_.close();
  }

 private:
  std::uint64_t offset(std::uint64_t index) { return offsets_.number_at<std::uint64_t>(index); }

  Table<Row> rows_;
  Dataset offsets_;
};

}  // namespace dcsweep
