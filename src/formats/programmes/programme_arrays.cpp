#include "formats/programmes/programme_arrays.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/entry_limit.hpp"
#include "formats/matrices/symmetric_matrix.hpp"

namespace dcsweep {
namespace {

class ProgrammeReader {
 public:
  ProgrammeReader(NamedArrays& arrays, const FileOptions& options)
      : arrays_(arrays), options_(options) {}

  QuadraticProgramme read(Convexity convexity) && {
    choose_objective();
    check_shapes();
    read_objective(convexity);
    result_.x0 = vector(uses("X0") ? "X0" : "x0");
    if (uses("constant")) result_.constant = vector("constant")[0];
    read_bounds();
    read_constraints("A_eq", "b_eq", result_.A_eq, result_.b_eq);
    read_constraints("A_ub", "b_ub", result_.A_ub, result_.b_ub);
    used_.insert(used_.end(), empty_.begin(), empty_.end());
    add_linear_terms(arrays_.warn_of_unused(used_));
    result_.warnings = std::move(arrays_.warnings);
    return std::move(result_);
  }

 private:
  using Shape = std::vector<std::size_t>;

  [[nodiscard]] bool has(const std::string& name) const { return arrays_.has(name); }
  [[nodiscard]] bool uses(const std::string& name) const {
    return std::ranges::count(used_, name) > 0;
  }

  void require(const std::string& name) {
    if (!has(name)) {
      throw InputError(fmt::format(
          "the dataset {} is missing: an instance has A and B, or Q, and c only with d; a linear "
          "term is a, b or q; this file has {}",
          name, arrays_.listing()));
    }
    used_.push_back(name);
  }

  void choose_objective() {
    if (!options_.array.empty()) {
      require(arrays_.only_matrix(options_));
    } else if (has("Q")) {
      if (has("A") || has("B")) {
        throw InputError(
            "it holds Q as well as A or B; keep either Q and q, or A, B, a and b (constraints are "
            "called A_eq, b_eq, A_ub and b_ub)");
      }
      require("Q");
    } else if (const auto lone = lone_matrix(); !lone.empty()) {
      require(lone);
      if (arrays_.names().size() > 1) arrays_.warn_once(quote(lone) + " is taken as Q");
    } else {
      result_.has_split = true;
      require("A");
      require("B");
    }
    if (!has("c") && !has("d")) return;
    require("c");
    require("d");
  }

  /// A file's only matrix is Q under any name, unless the file looks like part of a split.
  std::string lone_matrix() {
    if (has("a") || has("b") || has("B")) return "";
    std::vector<std::string> found = arrays_.matrices();
    std::erase_if(found,
                  [](const auto& name) { return name == "A_eq" || name == "A_ub" || name == "q"; });
    return found.size() == 1 ? found[0] : "";
  }

  /// MATLAB's users write [] for what a problem lacks.
  bool use_unless_empty(const std::string& name) {
    if (!has(name)) return false;
    const bool empty = std::ranges::count(arrays_.describe(name).shape, 0) > 0;
    (empty ? empty_ : used_).push_back(name);
    return !empty;
  }

  /// MATLAB and Julia write a vector as a row or a column as readily as flat.
  void check_vector(const std::string& name, std::size_t length, bool may_be_single = false) {
    const ArrayInfo info = arrays_.describe(name);
    const auto has_length = [&](std::size_t n) {
      return info.shape == Shape{n} || info.shape == Shape{n, 1} || info.shape == Shape{1, n};
    };
    if (has_length(length) || (may_be_single && (info.shape.empty() || has_length(1)))) return;
    throw InputError(fmt::format("{} must be a vector of length {}, but is {}", name, length,
                                 info.shape_text()));
  }

  void check_constraints(const std::string& matrix, const std::string& sides, std::size_t n) {
    const bool has_matrix = use_unless_empty(matrix);
    if (has_matrix != use_unless_empty(sides)) {
      arrays_.warn_once(
          fmt::format("{} is no constraint without {}", used_.back(), has_matrix ? sides : matrix));
      used_.pop_back();
    }
    if (!uses(matrix)) return;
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
    const ArrayInfo first = arrays_.describe(used_[0]);
    const std::size_t n =
        square_size(used_[0], first, first.sparse ? kMaxSparseSize : kMaxVectorSize);
    result_.n = static_cast<int>(n);
    if (result_.has_split) check_square("B", arrays_.describe("B"), n);
    for (const std::string& name : linear_terms()) {
      if (has(name)) used_.push_back(name);
    }
    use_unless_empty(has("x0") ? "x0" : "X0");
    for (std::size_t k = result_.has_split ? 2 : 1; k < used_.size(); ++k)
      check_vector(used_[k], n);
    if (use_unless_empty("constant")) check_vector("constant", 1, true);
    for (const char* name : {"lower", "upper"}) {
      if (use_unless_empty(name)) check_vector(name, n, true);
    }
    check_constraints("A_eq", "b_eq", n);
    check_constraints("A_ub", "b_ub", n);
  }

  [[nodiscard]] std::vector<std::string> linear_terms() const {
    if (result_.has_split) return {"a", "b"};
    return {"q"};
  }

  std::vector<double> vector(const std::string& name) {
    return uses(name) ? to_dense(arrays_.read_finite(name)) : std::vector<double>();
  }

  Rounding read_symmetric(const std::string& name, MatrixData& matrix) {
    matrix = arrays_.read_finite(name);
    const Rounding rounding = rounding_of(matrix, arrays_.describe(name).float_bytes);
    symmetrise(name, matrix, rounding, options_.symmetrise);
    return rounding;
  }

  void read_objective(Convexity convexity) {
    result_.c = vector("c");
    result_.d = vector("d");
    if (!result_.has_split) {
      result_.precision = read_symmetric(used_[0], result_.Q).whole;
      result_.q = vector("q");
      return;
    }
    const Rounding of_a = read_symmetric("A", result_.A);
    const Rounding of_b = read_symmetric("B", result_.B);
    result_.a = vector("a");
    result_.b = vector("b");
    if (convexity == Convexity::trust) return;
    check_convex("f", "A", result_.A, of_a, arrays_.warnings);
    check_convex("g", "B", result_.B, of_b, arrays_.warnings);
  }

  /// Entries may be `none`, the infinity that stands for no limit.
  std::vector<double> limits(const std::string& name, double none) {
    if (!uses(name)) return {};
    std::vector<double> values = to_dense(arrays_.read(name));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (std::abs(values[i]) <= kMaxEntry || values[i] == none) continue;
      throw InputError(fmt::format(
          "{}[{}] is {}, but must be within {} of zero, or {} for no limit (indices count from 0)",
          name, i, values[i], kMaxEntry, none));
    }
    return values;
  }

  void read_bounds() {
    std::vector<double>& lower = result_.lower = limits("lower", -kNoLimit);
    std::vector<double>& upper = result_.upper = limits("upper", kNoLimit);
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

  void read_constraints(const std::string& matrix_name, const std::string& sides_name,
                        CsrMatrix& matrix, std::vector<double>& sides) {
    matrix.columns = result_.n;
    if (!uses(matrix_name)) return;
    const CsrMatrix all = to_sparse(arrays_.read_finite(matrix_name));
    const std::vector<double> values =
        sides_name == "b_ub" ? limits(sides_name, kNoLimit) : vector(sides_name);
    for (int i = 0; i < all.rows; ++i) {
      if (values[i] == kNoLimit) continue;
      append_row(all, i, 1, matrix);
      sides.push_back(values[i]);
    }
  }

  /// An absent linear term is zero. That needs a word if it may be there under another name, or
  /// if its partner is.
  void add_linear_terms(bool has_unused) {
    for (const std::string& name : linear_terms()) {
      if (uses(name)) continue;
      (name == "q" ? result_.q : name == "a" ? result_.a : result_.b).resize(result_.n);
      if (has_unused || uses("a") || uses("b")) {
        arrays_.warn_once("the linear term " + name + " is missing, and is taken as 0");
      }
    }
  }

  static constexpr double kNoLimit = std::numeric_limits<double>::infinity();

  NamedArrays& arrays_;
  const FileOptions& options_;
  /// The objective's matrices come first.
  std::vector<std::string> used_;
  std::vector<std::string> empty_;
  QuadraticProgramme result_;
};

}  // namespace

QuadraticProgramme programme_from_arrays(NamedArrays& arrays, const FileOptions& options,
                                         Convexity convexity) {
  return ProgrammeReader(arrays, options).read(convexity);
}

}  // namespace dcsweep
