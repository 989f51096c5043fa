#include "regions/polytope/linear_programme.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#ifdef DCSWEEP_HAVE_CLP
#include <ClpSimplex.hpp>
#endif

#include "dcsweep/run.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

template <class Visit>
void for_each_coefficient(const LinearConstraints& c, const Visit& visit) {
  for (std::size_t i = 0; i < c.rows(); ++i) {
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) visit(i, c.column[k], k);
  }
}

/// Binary logarithms of the sizes of the variables and of the rows' values.
struct Exponents {
  std::vector<double> columns, rows;
};

/// Makes the geometric mean of each row's and each column's coefficients one.
Exponents balance_matrix(const LinearConstraints& c) {
  Exponents e{std::vector<double>(c.dimension()), std::vector<double>(c.rows())};
  std::vector<double> logs(c.value.size());
  std::ranges::transform(c.value, logs.begin(), [](double a) { return std::log2(std::abs(a)); });
  std::vector<double> counts(c.dimension());
  for (const std::uint32_t j : c.column) ++counts[j];
  for (int pass = 0; pass < 20; ++pass) {
    std::ranges::fill(e.rows, 0.0);
    for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
      e.rows[i] +=
          (logs[k] + e.columns[j]) / static_cast<double>(c.row_start[i + 1] - c.row_start[i]);
    });
    std::ranges::fill(e.columns, 0.0);
    for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
      e.columns[j] += (e.rows[i] - logs[k]) / counts[j];
    });
  }
  return e;
}

/// The lower median of the finite ones; infinite if there are none.
double median_exponent(std::vector<double> exponents) {
  std::erase_if(exponents, [](double x) { return !std::isfinite(x); });
  if (exponents.empty()) return INFINITY;
  const auto middle = exponents.begin() + (std::ssize(exponents) - 1) / 2;
  std::ranges::nth_element(exponents, middle);
  return *middle;
}

/// The matrix leaves a common factor open. The sides or the bounds settle it, whichever are the
/// smaller, since a huge one often stands for none.
Exponents exponents_of(const LinearConstraints& c) {
  Exponents e = balance_matrix(c);
  std::vector<double> sides, widths;
  for (std::size_t i = 0; i < c.rows(); ++i) {
    sides.push_back(std::log2(std::abs(c.row_lower[i])) - e.rows[i]);
    sides.push_back(std::log2(std::abs(c.row_upper[i])) - e.rows[i]);
  }
  std::vector<char> is_used(c.dimension());
  for (const std::uint32_t j : c.column) is_used[j] = 1;
  const auto width = [&](std::size_t j) { return std::log2(c.upper[j] - c.lower[j]); };
  for (std::size_t j = 0; j < c.dimension(); ++j) {
    if (is_used[j] != 0) widths.push_back(width(j) - e.columns[j]);
  }
  double common = std::min(median_exponent(sides), median_exponent(widths));
  if (std::isinf(common)) common = 0;
  for (double& row : e.rows) row += common;
  for (std::size_t j = 0; j < c.dimension(); ++j) {
    e.columns[j] += common;
    if (std::isfinite(width(j))) e.columns[j] = std::min(e.columns[j], width(j));
  }
  return e;
}

double power_of_two(double exponent) {
  return std::exp2(std::clamp(std::round(exponent), -500.0, 500.0));
}

}  // namespace

LinearProgramme::LinearProgramme(const LinearConstraints& constraints)
    : scaled_(constraints), starts_(constraints.dimension() + 1) {
  LinearConstraints& c = scaled_;
  const Exponents exponents = exponents_of(c);
  for (std::size_t j = 0; j < c.dimension(); ++j) {
    units_.push_back(power_of_two(exponents.columns[j]));
    c.lower[j] /= units_[j];
    c.upper[j] /= units_[j];
  }
  for (std::size_t i = 0; i < c.rows(); ++i) {
    const double unit = power_of_two(exponents.rows[i]);
    c.row_lower[i] /= unit;
    c.row_upper[i] /= unit;
    for (std::size_t k = c.row_start[i]; k < c.row_start[i + 1]; ++k) {
      c.value[k] *= units_[c.column[k]] / unit;
    }
  }

  for (const std::uint32_t j : c.column) ++starts_[j + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  rows_.resize(c.value.size());
  values_.resize(c.value.size());
  std::vector<int> next = starts_;
  for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
    rows_[next[j]] = static_cast<int>(i);
    values_[next[j]++] = c.value[k];
  });
}

LinearProgramme::End LinearProgramme::solve(ConstSpan cost, Basis& basis, Span x) const {
  // With this, CLP's dual tolerance comes to 1e-12 of the largest cost.
  constexpr double kLargestCost = 1024;
  std::vector<double> costs(cost.begin(), cost.end());
  for (int pass = 0; pass < 2; ++pass) {
    const double largest = largest_magnitude(costs);
    for (std::size_t j = 0; j < costs.size(); ++j) {
      // What is not finite counts as zero, and the caller then finds its gap to be no number.
      const double ratio = costs[j] / largest;
      costs[j] = std::isfinite(ratio) ? ratio * (pass == 0 ? units_[j] : kLargestCost) : 0;
    }
  }
  End end = run_simplex(costs, false, basis, x);
  if (end != End::optimal) end = run_simplex(costs, true, basis, x);
  for (std::size_t j = 0; j < x.size(); ++j) x[j] *= units_[j];
  return end;
}

#ifdef DCSWEEP_HAVE_CLP
LinearProgramme::End LinearProgramme::run_simplex(ConstSpan cost, bool is_retry, Basis& basis,
                                                  Span x) const {
  const LinearConstraints& c = scaled_;
  const auto n = static_cast<int>(c.dimension());
  const auto m = static_cast<int>(c.rows());
  ClpSimplex clp;
  clp.setLogLevel(0);
  clp.loadProblem(n, m, starts_.data(), rows_.data(), values_.data(), c.lower.data(),
                  c.upper.data(), cost.data(), c.row_lower.data(), c.row_upper.data());
  clp.setPrimalTolerance(1e-9);
  clp.setDualTolerance(is_retry ? 1e-7 : 1e-9);
  clp.setMaximumIterations(static_cast<int>(std::min(1e4 + 100.0 * (n + m), 1e9)));
  if (!is_retry) {
    clp.scaling(0);
    if (!basis.empty()) clp.copyinStatus(basis.data());
  }
  clp.primal();
  if (clp.isProvenPrimalInfeasible()) return End::empty;
  if (clp.isProvenDualInfeasible()) return End::unbounded;
  if (!clp.isProvenOptimal()) return End::failed;

  basis.resize(n + m);
  for (int k = 0; k < n + m; ++k) basis[k] = clp.getStatus(k);
  for (int j = 0; j < n; ++j) {
    x[j] = clp.primalColumnSolution()[j];
    if (basis[j] == ClpSimplex::atLowerBound) x[j] = c.lower[j];
    if (basis[j] == ClpSimplex::atUpperBound) x[j] = c.upper[j];
  }
  return End::optimal;
}
#else
LinearProgramme::End LinearProgramme::run_simplex(ConstSpan, bool, Basis&, Span) const {
  throw InputError(
      "a polytope that is no box or simplex needs CLP, which this build lacks; install it (Debian: "
      "coinor-libclp-dev) and build again");
}
#endif

}  // namespace dcsweep
