#include "families/qap/qap_rounding.hpp"

#include "numeric/kernels.hpp"
#include "regions/assignment/assignment.hpp"

namespace dcsweep {
namespace {

std::vector<int> cheapest_assignment(ConstSpan costs, std::size_t n) {
  AssignmentSolver solver(n);
  const std::span<const int> columns = solver.solve(costs);
  return {columns.begin(), columns.end()};
}

}  // namespace

std::vector<int> round_to_permutation(const QapData& data, ConstSpan x, ConstSpan gradient) {
  std::vector<double> negated(x.begin(), x.end());
  scale(-1, negated);
  const std::vector<int> nearest = cheapest_assignment(negated, data.n);
  const std::vector<int> steepest = cheapest_assignment(gradient, data.n);
  return qap_cost(data, steepest) < qap_cost(data, nearest) ? steepest : nearest;
}

}  // namespace dcsweep
