#include "formats/matrices/symmetric_matrix.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <span>

#include "dcsweep/run.hpp"
#include "formats/convexity.hpp"
#include "formats/file_options.hpp"

namespace dcsweep {
namespace {

/// Room for the rounding of a product such as M'M, in double, single and half precision.
constexpr double kDoublePrecision = 1e-12;
constexpr double kSinglePrecision = 1e-6;
constexpr double kHalfPrecision = 1e-3;
/// Room for doubles that went through an inverse, or through single precision.
constexpr double kComputedPrecision = 1e-7;
/// Up to this size a sparse matrix gets the exact test of convexity, as a dense one.
constexpr int kMaxFactorisedSize = 1000;

constexpr const char* kSplitAdvice =
    "to have dcsweep split the objective, store Q = A - B and q = a - b instead";

/// A type can be wider than its numbers are exact. Small whole numbers were never rounded.
double precision_of_numbers(const std::vector<double>& values) {
  const auto is_small_whole = [](double x) { return std::abs(x) < 0x1p24 && x == std::floor(x); };
  const auto is_single = [](double x) {
    return std::abs(x) < 0x1p127 && x == static_cast<float>(x);
  };
  if (std::ranges::all_of(values, is_small_whole)) return 0;
  return std::ranges::all_of(values, is_single) ? kSinglePrecision : kComputedPrecision;
}

std::span<const double> stored_row(const MatrixData& matrix, std::size_t i) {
  if (!matrix.sparse) return std::span(matrix.dense).subspan(i * matrix.columns, matrix.columns);
  const std::vector<int>& starts = matrix.sparse->starts;
  return std::span(matrix.sparse->values).subspan(starts[i], starts[i + 1] - starts[i]);
}

double sparse_entry(const CsrMatrix& matrix, int row, int column) {
  const auto last = matrix.indices.begin() + matrix.starts[row + 1];
  const auto found = std::lower_bound(matrix.indices.begin() + matrix.starts[row], last, column);
  return found != last && *found == column ? matrix.values[found - matrix.indices.begin()] : 0;
}

class SymmetryCheck {
 public:
  SymmetryCheck(const std::string& name, const MatrixData& matrix, Rounding rounding)
      : name_(name), local_(rounding.local), row_size_(matrix.rows) {
    for (std::size_t i = 0; i < row_size_.size(); ++i) {
      for (const double x : stored_row(matrix, i))
        row_size_[i] = std::max(row_size_[i], std::abs(x));
    }
    anywhere_ = rounding.whole * std::ranges::max(row_size_);
  }

  void operator()(std::size_t i, std::size_t j, double entry, double mirror) const {
    const double here = local_ * std::min(row_size_[i], row_size_[j]);
    if (std::abs(entry - mirror) <= 10 * std::max(anywhere_, here)) return;
    throw InputError(fmt::format(
        "{0} is not symmetric: {0}[{1}, {2}] is {3} but {0}[{2}, {1}] is {4} (indices count from "
        "0); ({0} + {0}') / 2 gives the same objective, and to use that, {5}",
        name_, i, j, entry, mirror, option_advice("symmetrise=true")));
  }

 private:
  const std::string& name_;
  double local_;
  double anywhere_ = 0;
  std::vector<double> row_size_;
};

void check_dense_convex(const char* part, const char* name, std::span<const double> values, int n,
                        Rounding rounding, std::vector<std::string>& warnings) {
  if (is_positive_semidefinite(values, n, rounding.whole)) return;
  const bool rounded = is_semidefinite_at_unit_diagonal(values, n, rounding.local);
  if (rounded && rounding.local >= kSinglePrecision) return;
  const std::string cause =
      fmt::format("{} is not positive semidefinite, as it has the eigenvalue {:.3g}", name,
                  least_eigenvalue(values, n));
  if (!rounded || rounding.local == 0) {
    throw InputError(fmt::format("{} is not convex: {}; {}", part, cause, kSplitAdvice));
  }
  warnings.push_back(fmt::format("{}, which is taken for rounding; {}", cause, kSplitAdvice));
}

}  // namespace

Rounding rounding_of(const MatrixData& matrix, std::size_t float_bytes) {
  const double of_numbers =
      precision_of_numbers(matrix.sparse ? matrix.sparse->values : matrix.dense);
  if (float_bytes >= sizeof(double)) return {kDoublePrecision, of_numbers};
  return {kSinglePrecision, float_bytes < sizeof(float) ? kHalfPrecision : kSinglePrecision};
}

void symmetrise(const std::string& name, MatrixData& matrix, Rounding rounding, bool forced) {
  const SymmetryCheck check(name, matrix, rounding);
  if (auto& sparse = matrix.sparse) {
    for (int i = 0; i < sparse->rows && !forced; ++i) {
      for (int k = sparse->starts[i]; k < sparse->starts[i + 1]; ++k) {
        const int j = sparse->indices[k];
        check(i, j, sparse->values[k], sparse_entry(*sparse, j, i));
      }
    }
    sparse = symmetric_part(*sparse);
    return;
  }
  const auto n = static_cast<std::size_t>(matrix.rows);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = i + 1; j < n; ++j) {
      double& upper = matrix.dense[i * n + j];
      double& lower = matrix.dense[j * n + i];
      if (!forced) check(i, j, upper, lower);
      if (upper != lower) upper = lower = upper / 2 + lower / 2;
    }
  }
}

void check_convex(const char* part, const char* name, const MatrixData& matrix, Rounding rounding,
                  std::vector<std::string>& warnings) {
  if (!matrix.sparse) {
    check_dense_convex(part, name, matrix.dense, matrix.rows, rounding, warnings);
  } else if (matrix.rows <= kMaxFactorisedSize) {
    check_dense_convex(part, name, to_dense(matrix), matrix.rows, rounding, warnings);
  } else if (finds_negative_curvature(*matrix.sparse, rounding.whole)) {
    throw InputError(fmt::format("{} is not convex: {} is not positive semidefinite; {}", part,
                                 name, kSplitAdvice));
  }
}

}  // namespace dcsweep
