#include "formats/constraints/mps.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <unordered_map>
#include <utility>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/other_formats.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {
namespace {

/// Writers put 1e20 or 1e30 for a bound that is absent.
constexpr double kMpsInfinity = 1e20;

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

struct MpsRow {
  char type = 'n';
  std::vector<std::pair<std::size_t, double>> entries = {};
  double side = 0;
  std::optional<double> range = {};

  std::pair<double, double> sides() const {
    const double width = range ? std::abs(*range) : type == 'e' ? 0 : INFINITY;
    const bool runs_down = type == 'l' || (type == 'e' && range.value_or(0) < 0);
    const double end = std::isinf(width) ? width : (runs_down ? -side : side) + width;
    return runs_down ? std::pair(-end, side) : std::pair(side, end);
  }
};

/// A file does not say which form it has, and what is a comment to one program is a name to
/// another.
enum class MpsForm {
  /// Blanks separate the fields, and a name may hold any other character, as HiGHS reads it.
  free,
  /// The same, but a field that starts with $ (GLPK) or # begins a comment.
  commented,
  /// Fields have their columns, so a name may hold blanks.
  fixed
};

class MpsReader {
 public:
  MpsReader(std::string_view text, MpsForm form)
      : form_(form),
        lines_(text,
               form == MpsForm::commented
                   ? Syntax{.comment_marks = "*$"}
                   : Syntax{.comment_marks = "", .trailing_comments = false, .quotes = false}) {}

  [[nodiscard]] std::size_t line() const { return lines_.line(); }

  LinearConstraints read() {
    while (section_ != "endata") {
      lines_.require("ENDATA");
      split_fields();
      if (fields_.empty() || begin_section()) continue;
      if (section_ == "rows") {
        read_row();
      } else if (section_ == "columns") {
        read_column();
      } else if (section_ == "rhs" || section_ == "ranges") {
        read_sides();
      } else if (section_ == "bounds") {
        read_bound();
      } else if (section_ == "quadobj") {
        expect(fields_.size() % 2 == 1 && to_number(fields_.back()), "two columns and a value");
      } else if (section_ == "sos") {
        lines_.fail("SOS holds constraints that are not linear");
      } else if (section_.empty()) {
        lines_.fail("an MPS file starts with NAME or ROWS");
      }
    }
    if (columns_.empty()) lines_.fail("there are no COLUMNS");
    for (const MpsRow& row : rows_) {
      if (row.type == 'n') continue;
      for (const auto& [j, a] : row.entries) result_.add_entry(j, a);
      result_.end_row(row.sides().first, row.sides().second);
    }
    return std::move(result_);
  }

 private:
  using Names = std::unordered_map<std::string_view, std::size_t>;

  /// The indentation does not tell, as free files may lack it: a column or a set may be named RHS.
  bool begin_section() {
    const std::string word = to_lower(fields_[0]);
    const bool is_alone = fields_.size() == 1;
    const bool is_at_margin = lines_.raw_line().starts_with(fields_[0]);
    // A line of data with two fields ends in a number, or is a row's type and name.
    const bool is_short = is_alone || (fields_.size() == 2 && !to_number(fields_[1]));
    if (is_among(word, {"qsection", "qcmatrix"}) &&
        (is_alone || (is_at_margin && fields_.size() == 2))) {
      // HiGHS takes OBJ for the objective, whatever that row is called.
      const bool is_objective = is_alone || (fields_[1] == "OBJ" && !row_names_.contains("OBJ")) ||
                                rows_[find(row_names_, fields_[1], "row")].type == 'n';
      if (!is_objective) refuse_section();
      section_ = "quadobj";
      return true;
    }
    // Some writers head this section even when it is empty.
    if (is_alone && word == "sos") {
      section_ = word;
      return true;
    }
    if ((is_short || (is_at_margin && word == "csection")) &&
        is_among(word, {"sos", "sets", "csection", "indicators", "gencons", "pwlobj", "pwlcon",
                        "pwlnam"})) {
      refuse_section();
    }
    if (is_alone && is_among(word, {"lazycons", "delayedrows", "usercuts", "modelcuts"})) {
      lines_.fail(quote(fields_[0]) + " is not read; move the rows that should hold to ROWS");
    }
    const bool is_heading =
        is_among(word, {"name", "objsense", "objsens", "objname"})
            ? is_short || section_.empty() || section_ == "name"
            : is_alone && is_among(word, {"rows", "columns", "rhs", "ranges", "bounds", "quadobj",
                                          "qmatrix", "endata"});
    if (!is_heading) return false;
    section_ = word == "qmatrix" ? "quadobj" : word;
    set_.reset();
    return true;
  }

  [[noreturn]] void refuse_section() const {
    lines_.fail(quote(fields_[0]) + " holds constraints that are not linear");
  }

  /// Leaves none for a comment.
  void split_fields() {
    const std::string_view line = lines_.raw_line();
    fields_.clear();
    if (line.starts_with('*') || line.starts_with('#')) return;
    if (form_ != MpsForm::fixed) {
      for (const std::string_view field : lines_.fields()) {
        if (form_ == MpsForm::commented && field.starts_with('$')) return;
        fields_.push_back(field);
      }
      return;
    }
    // Columns 73 to 80 may number the lines.
    if (!line.starts_with(' ')) {
      fields_.push_back(lines_[0]);
      const std::string_view name =
          trim(line.substr(0, 72).substr(std::min<std::size_t>(lines_[0].size(), 72)));
      if (!name.empty()) fields_.push_back(name);
      return;
    }
    constexpr std::array<std::size_t, 7> kStarts{0, 4, 14, 24, 39, 49, 61};
    for (std::size_t k = 0; k + 1 < kStarts.size() && kStarts[k] < line.size(); ++k) {
      const std::string_view field = trim(line.substr(kStarts[k], kStarts[k + 1] - kStarts[k]));
      if ((k == 2 || k == 4) && field.starts_with('$')) return;
      const bool runs_on = kStarts[k + 1] < line.size() && line[kStarts[k + 1]] != ' ' &&
                           line[kStarts[k + 1] - 1] != ' ';
      if (runs_on) lines_.fail("the fields are not in the columns of the fixed form");
      if (!field.empty()) fields_.push_back(field);
    }
  }

  void expect(bool is_right, std::string_view form) const {
    if (is_right) return;
    lines_.fail(fmt::format("expected {}, not {}", form, quote(trim(lines_.whole_line()))));
  }

  double number(std::string_view field) const {
    const std::optional<double> x = to_number(field);
    if (!x || std::isnan(*x)) lines_.fail(quote(field) + " is not a number");
    return std::abs(*x) >= kMpsInfinity ? *x * INFINITY : *x;
  }

  std::size_t find(const Names& names, std::string_view name, std::string_view kind) const {
    const auto found = names.find(name);
    if (found == names.end()) lines_.fail(fmt::format("there is no {} {}", kind, quote(name)));
    return found->second;
  }

  /// Readers differ in what they make of several sets, so they are refused.
  void check_set(std::string_view name) {
    if (set_.value_or(name) != name) {
      lines_.fail(fmt::format("{} is a second set after {}; keep one", quote(name), quote(*set_)));
    }
    set_ = name;
  }

  void read_row() {
    expect(fields_.size() == 2 && is_among(to_lower(fields_[0]), {"n", "e", "l", "g"}),
           "N, E, L or G and a row's name");
    if (!row_names_.emplace(fields_[1], rows_.size()).second) {
      lines_.fail("there already is a row " + quote(fields_[1]));
    }
    rows_.push_back({to_lower(fields_[0])[0]});
  }

  void read_column() {
    if (fields_.size() > 1 && is_among(fields_[1], {"'MARKER'", "MARKER"}) &&
        !row_names_.contains(fields_[1])) {
      const Records next = lines_.following();
      if (std::ranges::count(next.fields(), "'INTEND'") == 0) {
        lines_.fail("the variables must be continuous, and this marks integer ones");
      }
      lines_ = next;
      return;
    }
    // A line with no name goes on with the column above.
    if (fields_.size() % 2 == 0 && !columns_.empty() && row_names_.contains(fields_[0]) &&
        lines_.raw_line().starts_with("     ")) {
      fields_.insert(fields_.begin(), column_);
    }
    column_ = fields_[0];
    expect(fields_.size() == 3 || fields_.size() == 5, "a column, and one or two rows with values");
    const auto [column, is_new] = columns_.emplace(fields_[0], columns_.size());
    if (is_new) {
      result_.lower.push_back(0);
      result_.upper.push_back(INFINITY);
      has_lower_.push_back(false);
    }
    for (std::size_t k = 1; k < fields_.size(); k += 2) {
      MpsRow& row = rows_[find(row_names_, fields_[k], "row")];
      const double value = number(fields_[k + 1]);
      if (std::isinf(value) && row.type != 'n') lines_.fail("a coefficient must be below 1e20");
      if (!row.entries.empty() && row.entries.back().first == column->second) {
        lines_.fail(fmt::format("{} is in row {} twice", quote(fields_[0]), quote(fields_[k])));
      }
      row.entries.emplace_back(column->second, value);
    }
  }

  void read_sides() {
    expect(fields_.size() >= 2 && fields_.size() <= 5, "one or two rows with values");
    const std::size_t first = fields_.size() % 2;
    if (first == 1) check_set(fields_[0]);
    for (std::size_t k = first; k < fields_.size(); k += 2) {
      MpsRow& row = rows_[find(row_names_, fields_[k], "row")];
      (section_ == "rhs" ? row.side : row.range.emplace()) = number(fields_[k + 1]);
    }
  }

  void read_bound() {
    const std::string type = to_lower(fields_[0]);
    if (is_among(type, {"bv", "li", "ui", "sc", "si"})) {
      lines_.fail("the variables must be continuous, which the bound " + quote(fields_[0]) +
                  " denies");
    }
    const bool needs_value = is_among(type, {"up", "lo", "fx"});
    const std::size_t least = needs_value ? 3 : 2;
    expect((needs_value || is_among(type, {"fr", "mi", "pl"})) && fields_.size() >= least &&
               fields_.size() <= 4,
           "UP, LO, FX, FR, MI or PL, a set, a column and its bound");
    const bool has_set = fields_.size() > least;
    if (has_set) check_set(fields_[1]);
    const std::size_t j = find(columns_, fields_[has_set ? 2 : 1], "column");
    const double value = needs_value ? number(fields_.back()) : INFINITY;
    if (is_among(type, {"up", "fx", "fr", "pl"})) result_.upper[j] = value;
    if (is_among(type, {"lo", "fx", "fr", "mi"})) {
      result_.lower[j] = needs_value ? value : -INFINITY;
      has_lower_[j] = true;
    }
    // By custom, a negative upper bound takes away the default lower one.
    if (result_.upper[j] < 0 && !has_lower_[j]) result_.lower[j] = -INFINITY;
  }

  MpsForm form_;
  Records lines_;
  std::vector<std::string_view> fields_;
  std::string section_;
  std::optional<std::string_view> set_;

  Names row_names_, columns_;
  std::string_view column_;
  std::vector<MpsRow> rows_;
  std::vector<bool> has_lower_;
  LinearConstraints result_;
};

}  // namespace

LinearConstraints parse_mps(std::string_view text) {
  // The form under which the reading gets furthest is the file's own, and its complaint is the one.
  std::size_t furthest = 0;
  std::string complaint;
  for (const MpsForm form : {MpsForm::free, MpsForm::commented, MpsForm::fixed}) {
    MpsReader reader(text, form);
    try {
      return reader.read();
    } catch (const InputError& error) {
      if (complaint.empty() || reader.line() > furthest) complaint = error.what();
      furthest = std::max(furthest, reader.line());
    }
  }
  if (!is_mps(text)) refuse_other_format(text);
  throw InputError(complaint);
}

}  // namespace dcsweep
