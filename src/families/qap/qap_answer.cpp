#include "families/qap/qap_answer.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "dcsweep/run.hpp"
#include "families/qap/qap_polish.hpp"
#include "numeric/kernels.hpp"
#include "numeric/random.hpp"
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

Candidate QapAnswer::round(ConstSpan x, ConstSpan gradient) const {
  return {round_to_permutation(data_, x, gradient), {}};
}

double QapAnswer::value(const Candidate& candidate) const {
  std::vector<int> sorted = candidate.items;
  std::ranges::sort(sorted);
  if (std::ssize(sorted) != data_.n || sorted.front() != 0 || sorted.back() != data_.n - 1 ||
      std::ranges::adjacent_find(sorted) != sorted.end()) {
    throw InputError("that is no permutation of " + std::to_string(data_.n) + " items");
  }
  return qap_cost(data_, candidate.items);
}

Candidate QapAnswer::polish(Candidate candidate, const std::function<bool()>& out_of_time) const {
  return {dcsweep::polish(data_, std::move(candidate.items), out_of_time), {}};
}

std::vector<double> QapAnswer::perturb(const Candidate* candidate, Random& random) const {
  const int n = data_.n;
  const int loose = candidate == nullptr ? n : std::min(n, 2 + n / 5 + random.below(n / 2 + 1));
  const std::vector<int> p = candidate == nullptr ? random.permutation(n) : candidate->items;
  const std::vector<int> rows = random.permutation(n);
  const std::vector<int> shuffle = random.permutation(loose);
  std::vector<double> x(data_.a.size());
  for (int k = 0; k < n; ++k) x[rows[k] * n + p[rows[k < loose ? shuffle[k] : k]]] = 1;
  return x;
}

Discrete::Tactics QapAnswer::tactics() const {
  return {2 * static_cast<std::size_t>(data_.n), "DCA-FW-EX-BAL(steps=1)", 10};
}

}  // namespace dcsweep
