#include "regions/hypersimplex.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "regions/budget_region.hpp"
#include "regions/projection.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class Hypersimplex final : public BudgetRegion {
 public:
  Hypersimplex(double cap, double total)
      : BudgetRegion({0, cap, total, true}),
        full_(static_cast<std::size_t>(total / cap * (1 + 4 * kDust))),
        rest_(total - static_cast<double>(full_) * cap) {
    if (rest_ < 4 * kDust * total) rest_ = 0;
  }

  /// The least entries get the cap, and the next what is left. Ties go to the lowest index.
  void minimize(ConstSpan direction, Atom& vertex) override {
    order_.clear();
    for (std::uint32_t i = 0; i < direction.size(); ++i) {
      order_.emplace_back(std::isnan(direction[i]) ? 0 : direction[i], i);
    }
    const auto last = order_.begin() + std::min(full_ + (rest_ > 0 ? 1 : 0), order_.size()) - 1;
    std::nth_element(order_.begin(), last, order_.end());
    const std::uint32_t marginal = last->second;
    std::ranges::sort(order_.begin(), last + 1, {}, &Ranked::second);
    vertex.clear();
    for (auto chosen = order_.begin(); chosen <= last; ++chosen) {
      vertex.push(chosen->second, chosen->second == marginal && rest_ > 0 ? rest_ : set_.upper);
    }
  }

  /// Scaling would move entries off the cap or beyond it, so those between the bounds take the
  /// drift.
  void repair(Span x) const override {
    Budget left = set_;
    std::vector<double> between;
    for (double& entry : x) {
      if (entry < kDust * set_.upper) {
        entry = 0;
      } else if (entry > (1 - kDust) * set_.upper) {
        left.budget -= entry = set_.upper;
      } else {
        between.push_back(entry);
      }
    }
    const double drift = std::accumulate(between.begin(), between.end(), -left.budget);
    if (!(std::abs(drift) > kDrift * set_.budget)) return;
    if (left.budget <= 0 || left.budget >= static_cast<double>(between.size()) * set_.upper) {
      project_onto_budget(set_, x);
      return;
    }
    project_onto_budget(left, between);
    auto next = between.begin();
    for (double& entry : x) {
      if (entry > 0 && entry < set_.upper) entry = *next++;
    }
  }

 private:
  using Ranked = std::pair<double, std::uint32_t>;

  std::size_t full_;
  double rest_;
  std::vector<Ranked> order_;
};

}  // namespace

std::unique_ptr<Region> make_hypersimplex(double cap, double total) {
  return std::make_unique<Hypersimplex>(cap, total);
}

RegionKind hypersimplex_kind() {
  return {{"hypersimplex", "0 <= x <= 1 and sum x = k", 1, {positive_parameter("k", 2, "")}},
          [](const InstanceView& view, const Settings& given) {
            const double k = given.at("k").number;
            if (k <= static_cast<double>(view.dimension)) return make_hypersimplex(1, k);
            throw InputError(fmt::format("the region is empty: {} variables cannot sum to k = {}",
                                         view.dimension, k));
          }};
}

}  // namespace dcsweep
