// What the columns of swept values and metrics are called, in a store, a report or JSON.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

/// The enumerator's name.
std::string_view to_string(NamedValue::Role role);

struct NamedColumn {
  /// The value's own name. If that is taken, the role goes before it, as in "metric_seconds".
  std::string heading;
  NamedValue::Role role = NamedValue::Role::metric;
  std::string name;
  bool is_text = false;
};

/// Values share a column if they agree in role, name and type. No two columns share a heading, and
/// none has that of a column which every row has.
class NamedColumns {
 public:
  NamedColumns() = default;
  explicit NamedColumns(std::vector<NamedColumn> columns) : columns_(std::move(columns)) {}

  /// An index into all(), to which the column is appended if it is new.
  std::size_t column_of(const NamedValue& value);

  [[nodiscard]] const std::vector<NamedColumn>& all() const { return columns_; }

 private:
  [[nodiscard]] bool is_free(const std::string& heading) const;

  std::vector<NamedColumn> columns_;
};

/// A heading for one of our own columns beside those in `taken`, which keep theirs: `name`, with
/// underscores after it if need be.
std::string free_heading(std::string name, const std::vector<NamedColumn>& taken);

}  // namespace dcsweep
