#include "formats/arrays/octave_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {
namespace {

struct OctaveVariable {
  /// "p/Q" for a structure's field.
  std::string name;
  std::string_view type;
  /// On the line before its numbers.
  Records start;
  std::vector<std::size_t> shape = {};
  /// Of a sparse matrix's entries, or of the variables that this one holds.
  std::size_t count = 0;
  /// The numbers go by columns, or a permutation gives each column's row.
  bool by_columns = false;

  [[nodiscard]] bool is(std::string_view word) const { return type.find(word) != type.npos; }
  [[nodiscard]] bool has_a_row_on_each_line() const {
    return !by_columns && (type == "matrix" || type == "float matrix" || type == "bool matrix");
  }
};

bool has_key(const Records& row, std::string_view key) { return row[0] == "#" && row[1] == key; }

/// From the line with the name; leaves `row` on the last line before the numbers.
OctaveVariable read_heading(Records& row) {
  const std::string name(row[2]);
  row.require("the type of " + name);
  if (!has_key(row, "type:")) row.fail("expected the type of " + name);
  std::string_view type = trim(row.whole_line().substr(row.whole_line().find(':') + 1));
  if (type.starts_with("global ")) type.remove_prefix(type.find(' ') + 1);
  OctaveVariable variable{name, type, row};
  const auto length = [&](std::size_t k) {
    return static_cast<std::size_t>(row.whole(k, 0, kMaxStoredEntries, "a size"));
  };
  for (Records next = row.following(); next[0] == "#" && !has_key(next, "name:");
       next = row.following()) {
    row = next;
    if (has_key(row, "rows:") || has_key(row, "columns:")) variable.shape.push_back(length(2));
    if (has_key(row, "size:")) variable.shape.assign(2, length(2));
    if (has_key(row, "nnz:") || (has_key(row, "length:") && !variable.is("string"))) {
      variable.count = length(2);
    }
    if (has_key(row, "orient:")) variable.by_columns = row[2] == "c";
    if (!has_key(row, "ndims:")) continue;
    row.require("the dimensions of " + name);
    for (std::size_t k = 0; k < row.size(); ++k) variable.shape.push_back(length(k));
    variable.by_columns = true;
  }
  if (type == "cell") variable.count = ArrayInfo{variable.shape}.checked_count(name);
  variable.start = row;
  return variable;
}

/// Those at the top, and the fields of the structures among them.
std::vector<OctaveVariable> list_variables(std::string_view text) {
  std::vector<OctaveVariable> variables;
  // For each variable that this line lies within, how many more it holds.
  std::vector<std::size_t> left;
  std::string structure;
  for (Records row(text, {.comment_marks = "", .trailing_comments = false, .quotes = false});
       row.next();) {
    if (!has_key(row, "name:")) continue;
    OctaveVariable variable = read_heading(row);
    while (!left.empty() && left.back() == 0) left.pop_back();
    const std::size_t depth = left.size();
    if (depth > 0) --left.back();
    if (!variable.is("sparse")) left.push_back(variable.count);
    if (depth == 0) structure = variable.type == "scalar struct" ? variable.name : "";
    if (depth == 1) variable.name.insert(0, structure + "/");
    if (depth == 0 || (depth == 1 && !structure.empty())) variables.push_back(std::move(variable));
  }
  return variables;
}

/// Hands `take` each of the `count` lines of numbers, of which there must be no more.
void for_each_line(const OctaveVariable& variable, std::size_t count, std::size_t width,
                   const std::function<void(const Records&)>& take) {
  Records row = variable.start;
  for (std::size_t k = 0; k < count; ++k) {
    if (!row.next() || row[0] == "#") {
      row.fail(fmt::format("{} has {} lines of numbers, but its dimensions need {}", variable.name,
                           k, count));
    }
    row.expect_size(width, width, fmt::format("{} numbers of {}", width, variable.name));
    take(row);
  }
  if (row.next() && row[0] != "#")
    row.fail(variable.name + " has more numbers than its dimensions");
}

class OctaveText final : public NamedArrays {
 public:
  explicit OctaveText(std::string text)
      : text_(std::move(text)), variables_(list_variables(text_)) {
    for (const OctaveVariable& variable : variables_) {
      if (&find(variable.name) != &variable) throw InputError(variable.name + " is stored twice");
    }
  }

  [[nodiscard]] bool reads_as_plain_text() const {
    if (variables_.empty()) return true;
    const auto plain = std::ranges::count_if(variables_, &OctaveVariable::has_a_row_on_each_line);
    if (variables_.size() == 1) return plain == 1;
    if (variables_[0].type != "scalar" || plain + 1 != std::ssize(variables_) || plain < 2)
      return false;
    const bool is_boxqp = plain == 2 && variables_[1].name == "c";
    return is_boxqp || std::all_of(variables_.begin() + 1, variables_.end(), [&](const auto& one) {
             return one.shape.size() == 2 && one.shape[0] == one.shape[1] && one.name != "Q";
           });
  }

  [[nodiscard]] std::vector<std::string> names() const override { return names_within(""); }
  [[nodiscard]] std::vector<std::string> members(const std::string& name) const override {
    return names_within(name + "/");
  }

  ArrayInfo describe(const std::string& name) override {
    const OctaveVariable& variable = find(name);
    const bool is_single = variable.type.ends_with("scalar") || variable.type == "bool";
    if (variable.is("range")) {
      throw InputError(fmt::format("{0} is a range; save [{0}] instead", name));
    }
    if (variable.is("complex") || !(is_single || variable.type.ends_with("matrix"))) {
      throw InputError(
          fmt::format("{} must hold real numbers, but its type is {}", name, quote(variable.type)));
    }
    if (!is_single && variable.shape.size() < 2) variable.start.fail(name + " has no dimensions");
    return {is_single ? std::vector<std::size_t>{1, 1} : variable.shape, variable.is("sparse"),
            variable.is("float") ? sizeof(float) : sizeof(double)};
  }

  MatrixData read(const std::string& name) override {
    const ArrayInfo info = describe(name);
    const OctaveVariable& variable = find(name);
    if (variable.is("sparse") || variable.is("diagonal") || variable.is("permutation")) {
      return as_matrix(read_entries(variable));
    }
    const std::size_t count = info.checked_count(name);
    const std::size_t width = variable.by_columns ? 1 : info.shape[1];
    std::vector<double> values;
    for_each_line(variable, count == 0 ? 0 : count / width, width, [&](const Records& row) {
      for (std::size_t k = 0; k < width; ++k) values.push_back(row.number(k));
    });
    return dense_matrix(info, std::move(values), variable.by_columns);
  }

 private:
  static CsrMatrix read_entries(const OctaveVariable& variable) {
    if (std::max(variable.shape[0], variable.shape[1]) > kMaxSparseSize) {
      variable.start.fail(
          fmt::format("{} is above the size limit of {}", variable.name, kMaxSparseSize));
    }
    const auto rows = static_cast<int>(variable.shape[0]);
    const auto columns = static_cast<int>(variable.shape[1]);
    const bool is_sparse = variable.is("sparse");
    std::vector<MatrixEntry> entries;
    const auto take = [&](const Records& row) {
      const auto k = static_cast<int>(entries.size());
      if (is_sparse) {
        entries.push_back(
            {row.index(0, rows, "the row"), row.index(1, columns, "the column"), row.number(2)});
      } else if (variable.is("diagonal")) {
        entries.push_back({k, k, row.number(0)});
      } else {
        const int other = row.index(0, std::min(rows, columns), "an index");
        entries.push_back({variable.by_columns ? other : k, variable.by_columns ? k : other, 1});
      }
    };
    for_each_line(variable, is_sparse ? variable.count : std::min(rows, columns), is_sparse ? 3 : 1,
                  take);
    return compress(rows, columns, std::move(entries));
  }

  [[nodiscard]] const OctaveVariable& find(const std::string& name) const {
    const auto found = std::ranges::find(variables_, name, &OctaveVariable::name);
    if (found == variables_.end()) throw InputError("there is no variable " + quote(name));
    return *found;
  }

  [[nodiscard]] std::vector<std::string> names_within(const std::string& prefix) const {
    std::vector<std::string> found;
    for (const OctaveVariable& variable : variables_) {
      const std::string& name = variable.name;
      if (name.starts_with(prefix) && name.find('/', prefix.size()) == name.npos)
        found.push_back(name);
    }
    return found;
  }

  std::string text_;
  std::vector<OctaveVariable> variables_;
};

}  // namespace

std::unique_ptr<NamedArrays> open_octave_text(std::string text) {
  auto arrays = std::make_unique<OctaveText>(std::move(text));
  if (arrays->reads_as_plain_text()) return nullptr;
  return arrays;
}

}  // namespace dcsweep
