#include "formats/programmes/qplib.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/records.hpp"

namespace dcsweep {
namespace {

constexpr std::string_view kQplibComments = "!%#";

bool is_sense(std::string_view word) {
  return std::ranges::count(split("minimize maximize minimise maximise", ' '), to_lower(word)) > 0;
}

class QplibParser {
 public:
  explicit QplibParser(std::string_view text) : row_(text, kQplibComments) {}

  QuadraticProgramme parse() && {
    read_kind();
    const int n = result_.n = count("the number of variables", 1, kMaxSparseSize);
    const int m = has_rows_ ? count("the number of constraints", 0, kMaxSparseSize) : 0;
    // The objective is half the sum over the entries as listed, in whichever triangle.
    result_.Q = as_matrix(
        symmetric_part(is_linear_ ? compress(n, n, {}) : matrix("the objective's entries", n)));
    result_.q = vector("the linear term", n);
    row_.require("the constant");
    result_.constant = row_.entry(0);
    const CsrMatrix rows = has_rows_ ? matrix("the constraints' entries", m) : compress(0, n, {});
    row_.require("the value of infinity");
    infinity_ = row_.number(0);
    if (infinity_ <= 0) row_.fail("the value of infinity must be positive");
    if (has_rows_) read_constraints(rows);
    result_.lower = vector("the variables' lower bounds", n, true);
    result_.upper = vector("the variables' upper bounds", n, true);
    check_order("variable", result_.lower, result_.upper);
    take_start(vector("the start", n));
    read_closing_sections(m);
    return std::move(result_);
  }

 private:
  void read_kind() {
    row_.require("the name");
    row_.require("the three letters of the problem's type");
    const std::string type = to_upper(row_[0]);
    const auto is = [&](std::size_t k, std::string_view letters) {
      return type.size() == 3 && letters.find(type[k]) != std::string_view::npos;
    };
    if (!is(0, "LDCQ") || !is(1, "CBMIG") || !is(2, "NBLDCQ")) {
      row_.fail(quote(row_[0]) + " is not a QPLIB type, such as QCL");
    }
    std::vector<std::string_view> reasons;
    if (!is(1, "C"))
      reasons.emplace_back(is(1, "BM") ? "binary (integer) variables" : "integer variables");
    if (is(2, "DCQ")) reasons.emplace_back("quadratic constraints");
    if (!reasons.empty()) {
      row_.fail(fmt::format(
          "the type {} has {}; dcsweep solves only continuous programmes with linear constraints",
          type, fmt::join(reasons, " and ")));
    }
    is_linear_ = is(0, "L");
    has_rows_ = is(2, "L");
    row_.require("the sense");
    if (!is_sense(row_[0])) row_.fail(quote(row_[0]) + " is neither minimize nor maximize");
    result_.maximise = to_lower(row_[0]).starts_with("max");
  }

  /// The rest of a line is a comment, but a number there shows that a count above was wrong.
  void require_fields(std::size_t fields, std::string_view what) {
    row_.require(what);
    if (row_.size() >= fields && !is_number(row_[fields])) return;
    row_.fail(fmt::format("expected {} for {}, but found {}; is a count above wrong?",
                          fields == 1 ? "one number" : fmt::format("{} numbers", fields), what,
                          quote(row_.whole_line())));
  }

  int count(std::string_view what, int least, std::int64_t most) {
    require_fields(1, what);
    return static_cast<int>(row_.whole(0, least, most, what));
  }

  CsrMatrix matrix(std::string_view what, int rows) {
    std::vector<MatrixEntry> entries;
    for (int left = count(fmt::format("the count of {}", what), 0, kMaxStoredEntries); left > 0;
         --left) {
      require_fields(3, what);
      entries.push_back({row_.index(0, rows, "the row"), row_.index(1, result_.n, "the variable"),
                         row_.entry(2)});
    }
    return compress(rows, result_.n, std::move(entries));
  }

  double value(std::size_t k, bool is_bound) const {
    if (!is_bound || std::abs(row_.number(k)) < infinity_) return row_.entry(k);
    return std::copysign(std::numeric_limits<double>::infinity(), row_.number(k));
  }

  /// A default, a count, and that many exceptions.
  std::vector<double> vector(std::string_view what, int size, bool is_bound = false) {
    require_fields(1, fmt::format("the default of {}", what));
    std::vector<double> values(size, value(0, is_bound));
    std::vector<bool> given(size);
    for (int left = count(fmt::format("the count of {}", what), 0, size); left > 0; --left) {
      require_fields(2, what);
      const int index = row_.index(0, size, "the index");
      if (given[index]) row_.fail(fmt::format("entry {} of {} is given twice", index + 1, what));
      given[index] = true;
      values[index] = value(1, is_bound);
    }
    return values;
  }

  static void check_order(std::string_view what, const std::vector<double>& lower,
                          const std::vector<double>& upper) {
    for (std::size_t i = 0; i < lower.size(); ++i) {
      if (lower[i] < upper[i] || (lower[i] == upper[i] && std::isfinite(lower[i]))) continue;
      throw InputError(fmt::format("the region is empty: {} {} must lie between {} and {}", what,
                                   i + 1, lower[i], upper[i]));
    }
  }

  void read_constraints(const CsrMatrix& rows) {
    const std::vector<double> lower = vector("the constraints' lower bounds", rows.rows, true);
    const std::vector<double> upper = vector("the constraints' upper bounds", rows.rows, true);
    check_order("constraint", lower, upper);
    result_.A_eq.columns = result_.A_ub.columns = result_.n;
    for (int i = 0; i < rows.rows; ++i) {
      if (lower[i] == upper[i]) {
        append_row(rows, i, 1, result_.A_eq);
        result_.b_eq.push_back(upper[i]);
        continue;
      }
      for (const auto& [sign, bound] : {std::pair(1.0, upper[i]), std::pair(-1.0, lower[i])}) {
        if (std::isinf(bound)) continue;
        append_row(rows, i, sign, result_.A_ub);
        result_.b_ub.push_back(sign * bound);
      }
    }
  }

  [[nodiscard]] bool is_feasible(const std::vector<double>& x) const {
    const auto holds = [&](const CsrMatrix& rows, const std::vector<double>& sides, bool equal) {
      for (int i = 0; i < rows.rows; ++i) {
        double excess = -sides[i];
        for (int k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
          excess += rows.values[k] * x[rows.indices[k]];
        }
        if ((equal ? std::abs(excess) : excess) > 1e-10 * (1 + std::abs(sides[i]))) return false;
      }
      return true;
    };
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (x[i] < result_.lower[i] || x[i] > result_.upper[i]) return false;
    }
    return holds(result_.A_eq, result_.b_eq, true) && holds(result_.A_ub, result_.b_ub, false);
  }

  /// The format demands a start, so zeros stand for none, and others need not be feasible.
  void take_start(std::vector<double> start) {
    if (std::ranges::count(start, 0.0) == std::ssize(start)) return;
    if (is_feasible(start)) {
      result_.x0 = std::move(start);
    } else {
      result_.warnings.emplace_back("its start is not feasible, and is not used");
    }
  }

  /// Multipliers and names do not change the problem, and some writers leave them out.
  void read_closing_sections(int m) {
    const auto goes_on = [&] { return Records(row_).next(); };
    if (has_rows_ && goes_on()) vector("the constraints' multipliers", m);
    if (goes_on()) vector("the bounds' multipliers", result_.n);
    for (const int most : {result_.n, m}) {
      for (int left = goes_on() ? count("the count of names", 0, most) : 0; left > 0; --left) {
        row_.require("the last name");
      }
    }
    if (row_.next()) row_.fail(quote(row_.whole_line()) + " follows the end of the problem");
  }

  Records row_;
  bool is_linear_ = false;
  bool has_rows_ = false;
  double infinity_ = 0;
  QuadraticProgramme result_;
};

}  // namespace

bool is_qplib(std::string_view text) {
  Records row(text, kQplibComments);
  return row.next() && row.next() && row[0].size() == 3 && row.next() && is_sense(row[0]);
}

QuadraticProgramme parse_qplib(std::string_view text) { return QplibParser(text).parse(); }

}  // namespace dcsweep
