#include "formats/programmes/programme_arrays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/entry_limit.hpp"
#include "formats/matrices/symmetric_matrix.hpp"
#include "formats/programmes/programme_names.hpp"

namespace dcsweep {
namespace {

/// OSQP keeps the upper triangle of its matrix alone.
MatrixData mirror_upper_triangle(MatrixData matrix) {
  const CsrMatrix upper = to_sparse(matrix);
  std::vector<MatrixEntry> entries;
  for (int i = 0; i < upper.rows; ++i) {
    for (int k = upper.starts[i]; k < upper.starts[i + 1]; ++k) {
      const int j = upper.indices[k];
      if (j < i) return matrix;
      entries.push_back({i, j, upper.values[k]});
      if (j > i) entries.push_back({j, i, upper.values[k]});
    }
  }
  return as_matrix(compress(upper.rows, upper.columns, std::move(entries)));
}

class ProgrammeReader {
 public:
  ProgrammeReader(NamedArrays& arrays, const FileOptions& options)
      : arrays_(arrays), options_(options), names_(find_programme_names(arrays, options)) {}

  QuadraticProgramme read(Convexity convexity) && {
    result_.has_split = names_.Q.empty();
    check_shapes();
    read_objective(convexity);
    result_.x0 = vector(names_.x0);
    if (!names_.constant.empty()) result_.constant = vector(names_.constant)[0];
    read_bounds();
    read_constraints();
    // Without a bound, the programme would get the simplex, which is the default of our names
    // alone.
    if (names_.is_foreign && !result_.has_constraints()) result_.lower.assign(result_.n, -kNoLimit);
    add_linear_terms(arrays_.warn_of_unused(names_.used));
    result_.warnings = std::move(arrays_.warnings);
    return std::move(result_);
  }

 private:
  using Shape = std::vector<std::size_t>;

  /// MATLAB and Julia write a vector as a row or a column as readily as flat.
  void check_vector(const std::string& name, std::size_t length, bool may_be_single = false) {
    if (name.empty()) return;
    const ArrayInfo info = arrays_.describe(name);
    const auto has_length = [&](std::size_t n) {
      return info.shape == Shape{n} || info.shape == Shape{n, 1} || info.shape == Shape{1, n};
    };
    if (has_length(length) || (may_be_single && (info.shape.empty() || has_length(1)))) return;
    throw InputError(fmt::format("{} must be a vector of length {}, but is {}", name, length,
                                 info.shape_text()));
  }

  void check_constraints(const std::string& matrix, const std::string& sides, std::size_t n) {
    if (matrix.empty()) return;
    const ArrayInfo info = arrays_.describe(matrix);
    if (info.shape.empty() || info.shape.size() > 2 || info.shape.back() != n) {
      const bool turned = info.shape.size() == 2 && info.shape[0] == n;
      throw InputError(fmt::format("{} must have {} columns, but is {}{}", matrix, n,
                                   info.shape_text(), turned ? "; is it transposed?" : ""));
    }
    const std::size_t rows = info.shape.size() == 2 ? info.shape[0] : 1;
    check_vector(sides, rows, rows == 1);
  }

  void check_shapes() {
    const std::string& matrix = result_.has_split ? names_.A : names_.Q;
    const ArrayInfo first = arrays_.describe(matrix);
    const std::size_t n =
        square_size(matrix, first, first.sparse ? kMaxSparseSize : kMaxVectorSize);
    result_.n = static_cast<int>(n);
    if (result_.has_split) check_square(names_.B, arrays_.describe(names_.B), n);
    for (const auto* name : {&names_.c, &names_.d, &names_.q, &names_.a, &names_.b, &names_.x0}) {
      check_vector(*name, n);
    }
    check_vector(names_.constant, 1, true);
    check_vector(names_.lower, n, true);
    check_vector(names_.upper, n, true);
    check_constraints(names_.A_eq, names_.b_eq, n);
    check_constraints(names_.A_ub, names_.b_ub, n);
    check_constraints(names_.A_range, names_.b_lower, n);
    check_constraints(names_.A_range, names_.b_upper, n);
  }

  std::vector<double> vector(const std::string& name) {
    return name.empty() ? std::vector<double>() : to_dense(arrays_.read_finite(name));
  }

  Rounding read_symmetric(const std::string& name, MatrixData& matrix) {
    matrix = arrays_.read_finite(name);
    if (!names_.A_range.empty()) matrix = mirror_upper_triangle(std::move(matrix));
    const Rounding rounding = rounding_of(matrix, arrays_.describe(name).float_bytes);
    symmetrise(name, matrix, rounding, options_.symmetrise);
    return rounding;
  }

  void read_objective(Convexity convexity) {
    result_.c = vector(names_.c);
    result_.d = vector(names_.d);
    if (!result_.has_split) {
      result_.precision = read_symmetric(names_.Q, result_.Q).whole;
      result_.q = vector(names_.q);
      return;
    }
    const Rounding of_a = read_symmetric(names_.A, result_.A);
    const Rounding of_b = read_symmetric(names_.B, result_.B);
    result_.a = vector(names_.a);
    result_.b = vector(names_.b);
    if (convexity == Convexity::trust) return;
    check_convex("f", "A", result_.A, of_a, arrays_.warnings);
    check_convex("g", "B", result_.B, of_b, arrays_.warnings);
  }

  /// Entries may be `none`, the infinity that stands for no limit. Under their own names, other
  /// solvers write 1e20 or more for it.
  std::vector<double> limits(const std::string& name, double none) {
    if (name.empty()) return {};
    const bool is_ours =
        name.ends_with("lower") || name.ends_with("upper") || name.ends_with("b_ub");
    std::vector<double> values = to_dense(arrays_.read(name));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!is_ours && (none > 0 ? values[i] : -values[i]) >= 1e20) values[i] = none;
      if (std::abs(values[i]) <= kMaxEntry || values[i] == none) continue;
      throw InputError(fmt::format(
          "{}[{}] is {}, but must be within {} of zero, or {} for no limit (indices count from 0)",
          name, i, values[i], kMaxEntry, none));
    }
    return values;
  }

  void read_bounds() {
    std::vector<double>& lower = result_.lower = limits(names_.lower, -kNoLimit);
    std::vector<double>& upper = result_.upper = limits(names_.upper, kNoLimit);
    for (std::vector<double>* bound : {&lower, &upper}) {
      if (bound->size() == 1) *bound = std::vector<double>(result_.n, bound->front());
    }
    for (std::size_t i = 0; i < std::min(lower.size(), upper.size()); ++i) {
      if (lower[i] <= upper[i]) continue;
      throw InputError(fmt::format(
          "the region is empty: lower[{0}] is {1}, above upper[{0}] at {2} (indices count from 0)",
          i, lower[i], upper[i]));
    }
  }

  /// Adds lower <= row x <= upper for each row of the matrix; `lower` may be empty.
  void add_rows(const std::string& name, const std::vector<double>& lower,
                const std::vector<double>& upper) {
    if (name.empty()) return;
    const CsrMatrix rows = to_sparse(arrays_.read_finite(name));
    const auto add = [&](int i, double sign, double side, CsrMatrix& to,
                         std::vector<double>& sides) {
      if (std::isinf(side)) return;
      append_row(rows, i, sign, to);
      sides.push_back(sign * side);
    };
    for (int i = 0; i < rows.rows; ++i) {
      if (!lower.empty() && lower[i] == upper[i]) {
        add(i, 1, upper[i], result_.A_eq, result_.b_eq);
        continue;
      }
      add(i, 1, upper[i], result_.A_ub, result_.b_ub);
      if (!lower.empty()) add(i, -1, lower[i], result_.A_ub, result_.b_ub);
    }
  }

  void read_constraints() {
    result_.A_eq.columns = result_.A_ub.columns = result_.n;
    const std::vector<double> sides = vector(names_.b_eq);
    add_rows(names_.A_eq, sides, sides);
    add_rows(names_.A_ub, {}, limits(names_.b_ub, kNoLimit));
    add_rows(names_.A_range, limits(names_.b_lower, -kNoLimit), limits(names_.b_upper, kNoLimit));
  }

  /// An absent linear term is zero. That needs a word if it may be there under another name, or
  /// if its partner is.
  void add_linear_terms(bool has_unused) {
    const bool needs_word = has_unused || !names_.a.empty() || !names_.b.empty();
    const auto complete = [&](const std::string& role, std::vector<double>& term) {
      if (!term.empty()) return;
      term.resize(result_.n);
      if (needs_word)
        arrays_.warn_once("the linear term " + role + " is missing, and is taken as 0");
    };
    if (!result_.has_split) return complete("q", result_.q);
    complete("a", result_.a);
    complete("b", result_.b);
  }

  static constexpr double kNoLimit = std::numeric_limits<double>::infinity();

  NamedArrays& arrays_;
  const FileOptions& options_;
  ProgrammeNames names_;
  QuadraticProgramme result_;
};

}  // namespace

QuadraticProgramme programme_from_arrays(NamedArrays& arrays, const FileOptions& options,
                                         Convexity convexity) {
  return ProgrammeReader(arrays, options).read(convexity);
}

}  // namespace dcsweep
