#include "families/qap/qap_answer.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "dcsweep/run.hpp"
#include "families/qap/swaps/qap_polish.hpp"
#include "families/qap/swaps/tabu_search.hpp"
#include "numeric/kernels.hpp"
#include "numeric/random.hpp"
#include "regions/assignment/assignment.hpp"

namespace dcsweep {
namespace {

/// A fresh start lies so far from the barycenter toward a random permutation. From near there,
/// Frank-Wolfe places whole clusters at once, which no pair swap can.
constexpr double kTilt = 0.03;

/// A tabu search's patience times n^2: about a second.
constexpr std::size_t kMostTabuWork = 2'000'000'000;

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
  return {dcsweep::polish(tables(), std::move(candidate.items), out_of_time), {}};
}

Candidate QapAnswer::refine(Candidate candidate, Random& random,
                            const std::function<bool()>& out_of_time) const {
  if (out_of_time()) return candidate;
  const auto n = static_cast<std::size_t>(data_.n);
  const std::size_t patience = std::min(3 * n, kMostTabuWork / (n * n));
  return {tabu_search(tables(), std::move(candidate.items), patience, random, out_of_time), {}};
}

std::vector<double> QapAnswer::perturb(const Candidate* candidate, Random& random) const {
  if (candidate != nullptr) return mix(*candidate, *candidate, random);
  const int n = data_.n;
  std::vector<double> x(data_.a.size(), (1 - kTilt) / n);
  const std::vector<int> p = random.permutation(n);
  for (int i = 0; i < n; ++i) x[i * n + p[i]] += kTilt;
  return x;
}

std::vector<double> QapAnswer::mix(const Candidate& first, const Candidate& second,
                                   Random& random) const {
  const int n = data_.n;
  const int loose = std::min(n, 2 + n * (15 + random.below(46)) / 100);
  const std::vector<int> rows = random.permutation(n);
  std::vector<double> x(data_.a.size());
  for (const Candidate* parent : {&first, &second}) {
    const std::vector<int> shuffle = random.permutation(loose);
    for (int k = 0; k < n; ++k) {
      x[rows[k] * n + parent->items[rows[k < loose ? shuffle[k] : k]]] += 0.5;
    }
  }
  return x;
}

Discrete::Tactics QapAnswer::tactics() const {
  return {.patience = 100,
          .quick_variant = "FW",
          .quick_iterations = std::max(20, data_.n / 12),
          .hurried_start = "barycenter",
          .population = 20,
          .refining_share = 0.02};
}

const SwapTables& QapAnswer::tables() const {
  std::call_once(once_, [this] { tables_.emplace(data_); });
  return *tables_;
}

}  // namespace dcsweep
