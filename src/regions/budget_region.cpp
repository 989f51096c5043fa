#include "regions/budget_region.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/kernels.hpp"
#include "regions/projection.hpp"

namespace dcsweep {
namespace {

double excess_over_budget(const Budget& set, ConstSpan x) {
  return sum_terms(x.size(), [&](std::size_t i) { return std::abs(x[i]); }) - set.budget;
}

}  // namespace

BudgetRegion::BudgetRegion(const Budget& set) : set_(set) {
  abilities_.membership = abilities_.symmetry = true;
  abilities_.signed_symmetry = set.lower == -set.upper;
  abilities_.face = [this](const Point& x) { return make_budget_face(set_, x.values()); };
  abilities_.project = [this](Span x) { project_onto_budget(set_, x); };
}

std::optional<double> BudgetRegion::least_value(ConstSpan direction) const {
  if (std::isinf(set_.budget)) {
    return sum_terms(direction.size(), [&](std::size_t i) {
      return std::min(direction[i] * set_.lower, direction[i] * set_.upper);
    });
  }
  // A fractional knapsack: the budget goes to the cheapest entries first.
  std::vector<double> costs(direction.begin(), direction.end());
  if (set_.lower < 0)
    std::ranges::transform(costs, costs.begin(), [](double c) { return -std::abs(c); });
  std::ranges::sort(costs);
  double sum = 0;
  double count = 0;
  for (const double cost : costs) {
    const double left = count == 0 ? set_.budget : set_.budget - count * set_.upper;
    if (left < 4 * kDust * set_.budget || (cost >= 0 && !set_.exact)) break;
    sum += cost * std::min(left, set_.upper);
    ++count;
  }
  return sum;
}

double BudgetRegion::violation(ConstSpan x) const {
  const double excess = excess_over_budget(set_, x);
  const auto [least, most] = std::ranges::minmax(x);
  return std::max(
      {set_.exact ? std::abs(excess) : excess, set_.lower - least, most - set_.upper, 0.0});
}

void BudgetRegion::repair(Span x) const {
  const double dust = kDust * std::min(set_.upper - set_.lower, set_.budget);
  for (double& entry : x) {
    if (entry == 0 && set_.lower <= 0 && set_.upper >= 0) continue;
    if (std::abs(entry) < dust) entry = 0;
    if (entry < set_.lower + dust) entry = set_.lower;
    if (entry > set_.upper - dust) entry = set_.upper;
  }
  const double excess = excess_over_budget(set_, x);
  if ((set_.exact ? std::abs(excess) : excess) > kDrift * set_.budget) {
    scale(set_.budget / (set_.budget + excess), x);
  }
}

}  // namespace dcsweep
