#include "store/named_table.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "store/table.hpp"

namespace dcsweep {
namespace {

/// A row of /columns.
struct ColumnEntry {
  std::string column, role, name, type;
};

void for_each_column(RowOf<ColumnEntry> auto& entry, auto&& visit) {
  visit("column", entry.column);
  visit("role", entry.role);
  visit("name", entry.name);
  visit("type", entry.type);
}

NamedValue::Role parse_role(std::string_view text) {
  for (int k = 0; k <= static_cast<int>(NamedValue::kLastRole); ++k) {
    const auto role = static_cast<NamedValue::Role>(k);
    if (to_string(role) == text) return role;
  }
  throw h5::Error("/columns/role holds an unknown role");
}

Dataset::Type dataset_type(const NamedColumn& column) {
  if (column.is_text) return Dataset::Type::text;
  return column.role == NamedValue::Role::metric ? Dataset::Type::real : Dataset::Type::sparse_real;
}

bool is_blank(const NamedValue& value) { return value.text.empty() && std::isnan(value.number); }

}  // namespace

NamedTable::NamedTable(hid_t file, std::uint64_t rows) : file_(file), rows_(rows) {
  if (!h5::exists(file, "columns")) return;
  std::vector<NamedColumn> columns;
  for (const ColumnEntry& entry : read_table<ColumnEntry>(file, "/columns")) {
    const std::string name = "/runs/" + entry.column;
    columns.push_back({entry.column, parse_role(entry.role), entry.name, entry.type == "text"});
    datasets_.push_back(Dataset::open(file, name, dataset_type(columns.back())));
    if (datasets_.back().size() != rows) throw h5::Error(name + " has the wrong length");
  }
  order_.resize(columns.size());
  std::iota(order_.begin(), order_.end(), 0);
  std::ranges::sort(order_, {},
                    [&](std::size_t k) { return std::tie(columns[k].role, columns[k].name); });
  columns_ = NamedColumns(std::move(columns));
}

void NamedTable::read(std::uint64_t row, std::vector<NamedValue>& values) {
  values.clear();
  for (const std::size_t k : order_) {
    const NamedColumn& column = columns_.all()[k];
    NamedValue value{column.role, column.name};
    if (column.is_text) {
      value.text = datasets_[k].text_at(row);
    } else {
      value.number = datasets_[k].number_at<double>(row);
    }
    if (!is_blank(value)) values.push_back(std::move(value));
  }
}

void NamedTable::push(const std::vector<NamedValue>& values) {
  for (const NamedValue& value : values) {
    if (is_blank(value)) continue;
    const std::size_t k = columns_.column_of(value);
    const NamedColumn& column = columns_.all()[k];
    if (k == datasets_.size()) {
      datasets_.push_back(Dataset::create(file_, "/runs/" + column.heading, dataset_type(column),
                                          column.is_text ? "" : bytes_of(Run::kNone)));
    }
    // Of two values with one name, the first stands.
    if (datasets_[k].size() > rows_) continue;
    datasets_[k].pad_to(rows_);
    if (column.is_text) {
      datasets_[k].push(value.text);
    } else {
      datasets_[k].push(value.number);
    }
  }
  ++rows_;
}

void NamedTable::close() {
  std::vector<ColumnEntry> entries;
  for (const NamedColumn& column : columns_.all()) {
    entries.push_back({column.heading, std::string(to_string(column.role)), column.name,
                       column.is_text ? "text" : "number"});
  }
  replace_table(file_, "/columns", entries);
  for (Dataset& dataset : datasets_) {
    dataset.pad_to(rows_);
    dataset.close();
  }
}

}  // namespace dcsweep
