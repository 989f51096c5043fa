#include "regions/polytope/linear_programme.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#ifdef DCSWEEP_HAVE_CLP
#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>
#endif

#include "base/address_space.hpp"
#include "dcsweep/run.hpp"
#include "numeric/blas.hpp"
#include "numeric/kernels.hpp"
#include "numeric/random.hpp"

namespace dcsweep {

LinearProgramme::LinearProgramme(const LinearConstraints& constraints)
    : LinearProgramme(constraints, units_of(constraints, [&](const Units& trial) {
                        return LinearProgramme(constraints, trial).extent();
                      })) {}

LinearProgramme::LinearProgramme(const LinearConstraints& constraints, Units units)
    : units_(std::move(units)), scaled_(constraints), starts_(constraints.dimension() + 1) {
  LinearConstraints& c = scaled_;
  for (std::size_t j = 0; j < c.dimension(); ++j) {
    c.lower[j] /= units_.variables[j];
    c.upper[j] /= units_.variables[j];
  }
  for (std::size_t i = 0; i < c.rows(); ++i) {
    c.row_lower[i] /= units_.rows[i];
    c.row_upper[i] /= units_.rows[i];
  }
  for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
    c.value[k] *= units_.variables[j] / units_.rows[i];
  });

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

std::vector<double> LinearProgramme::generic_cost() const {
  const std::size_t n = units().size();
  std::vector<double> cost = Random(0, Random::Stream::data, n).normals(n);
  for (std::size_t j = 0; j < n; ++j) cost[j] = (cost[j] + (cost[j] < 0 ? -1 : 1)) / units()[j];
  return cost;
}

std::optional<std::vector<double>> LinearProgramme::extent() const {
  std::vector<double> cost = generic_cost();
  std::vector<double> x(cost.size());
  std::vector<double> largest(cost.size());
  Basis basis;
  for (int side = 0; side < 2; ++side, scale(-1, cost)) {
    if (solve(cost, basis, x) != End::optimal) return std::nullopt;
    for (std::size_t j = 0; j < x.size(); ++j) largest[j] = std::max(largest[j], std::abs(x[j]));
  }
  return largest;
}

std::vector<double> LinearProgramme::scale_costs(Span costs) const {
  // With this, CLP's dual tolerance comes to 1e-12 of the largest cost.
  constexpr double kLargestCost = 1024;
  const double given = largest_magnitude(costs);
  std::vector<double> factors(costs.size());
  for (std::size_t j = 0; j < costs.size(); ++j) {
    // What is not finite counts as zero, and the caller then finds its gap to be no number.
    const double ratio = costs[j] / given;
    // A variable that is fixed at zero may have any unit, and its cost must not dwarf the others.
    const bool is_zero = scaled_.lower[j] == 0 && scaled_.upper[j] == 0;
    costs[j] = std::isfinite(ratio) && !is_zero ? ratio * units()[j] : 0;
    factors[units_.blocks[j]] = std::max(factors[units_.blocks[j]], std::abs(costs[j]));
  }
  // Blocks are independent programmes, so one with far smaller costs can have them enlarged.
  const double largest = largest_magnitude(costs);
  for (double& factor : factors) factor = factor < largest / kLargestCost ? factor : largest;
  for (std::size_t j = 0; j < costs.size(); ++j) {
    if (costs[j] != 0) costs[j] = costs[j] / factors[units_.blocks[j]] * kLargestCost;
  }
  scale(given / kLargestCost, factors);
  return factors;
}

LinearProgramme::End LinearProgramme::solve_scaled(ConstSpan costs, Basis& basis,
                                                   Solution& solution) const {
  const End end = run_simplex(costs, false, basis, solution);
  return end == End::optimal ? end : run_simplex(costs, true, basis, solution);
}

LinearProgramme::End LinearProgramme::solve(ConstSpan cost, Basis& basis, Span x) const {
  std::vector<double> costs(cost.begin(), cost.end());
  scale_costs(costs);
  Solution solution;
  const End end = solve_scaled(costs, basis, solution);
  for (std::size_t j = 0; j < solution.x.size(); ++j) x[j] = solution.x[j] * units()[j];
  return end;
}

/// For any duals y, <c, x> = <c - A'y, x> + <y, Ax>, and each term is least at a bound or a side. A
/// multiplier within CLP's tolerance of zero may face a bound that stands for none, so its term is
/// taken at the vertex instead.
std::optional<double> LinearProgramme::dual_bound(ConstSpan cost) const {
  const LinearConstraints& c = scaled_;
  std::vector<double> reduced(cost.begin(), cost.end());
  const std::vector<double> factors = scale_costs(reduced);
  Basis basis;
  Solution at;
  if (solve_scaled(reduced, basis, at) != End::optimal) return std::nullopt;

  std::vector<double> row_values(c.rows());
  std::vector<double> sizes(c.dimension());
  for_each_coefficient(c, [&](std::size_t i, std::size_t j, std::size_t k) {
    row_values[i] += c.value[k] * at.x[j];
    reduced[j] -= c.value[k] * at.duals[i];
    sizes[j] += std::abs(c.value[k] * at.duals[i]);
  });
  double bound = 0;
  for (std::size_t j = 0; j < c.dimension(); ++j) {
    const bool is_zero = std::abs(reduced[j]) <= 10 * at.dual_tolerance + kDrift * sizes[j];
    const double end = reduced[j] > 0 ? c.lower[j] : c.upper[j];
    bound += factors[units_.blocks[j]] * reduced[j] * (is_zero ? at.x[j] : end);
  }
  for (std::size_t i = 0; i < c.rows(); ++i) {
    const bool is_zero = std::abs(at.duals[i]) <= 10 * at.dual_tolerance;
    const double end = at.duals[i] > 0 ? c.row_lower[i] : c.row_upper[i];
    bound += factors[units_.blocks[c.column[c.row_start[i]]]] * at.duals[i] *
             (is_zero ? row_values[i] : end);
  }
  return std::isfinite(bound) ? std::optional(bound) : std::nullopt;
}

#ifdef DCSWEEP_HAVE_CLP
LinearProgramme::End LinearProgramme::run_simplex(ConstSpan cost, bool is_retry, Basis& basis,
                                                  Solution& solution) const {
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
  // CLP gives the dense part of a basis to LAPACK.
  if (!has_room_for_blas()) clp.factorization()->setDenseThreshold(0);
  const BlasTurn turn;
  clp.primal();
  // The primal method gives up on some programmes that are only just infeasible.
  if (is_retry && clp.isAbandoned()) clp.dual();
  if (clp.isProvenPrimalInfeasible()) return End::empty;
  if (clp.isProvenDualInfeasible()) return End::unbounded;
  if (!clp.isProvenOptimal()) return End::failed;

  basis.resize(n + m);
  for (int k = 0; k < n + m; ++k) basis[k] = clp.getStatus(k);
  solution = {{clp.primalColumnSolution(), clp.primalColumnSolution() + n},
              {clp.dualRowSolution(), clp.dualRowSolution() + m},
              clp.dualTolerance()};
  const Span x = solution.x;
  for (int j = 0; j < n; ++j) {
    if (basis[j] == ClpSimplex::atLowerBound) x[j] = c.lower[j];
    if (basis[j] == ClpSimplex::atUpperBound) x[j] = c.upper[j];
  }
  return End::optimal;
}
#else
LinearProgramme::End LinearProgramme::run_simplex(ConstSpan, bool, Basis&, Solution&) const {
  throw InputError(
      "a polytope that is no box or simplex needs CLP, which this build lacks; install it (Debian: "
      "coinor-libclp-dev) and build again");
}
#endif

}  // namespace dcsweep
