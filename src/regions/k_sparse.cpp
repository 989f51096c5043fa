#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "numeric/kernels.hpp"
#include "regions/budget_region.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class KSparse final : public BudgetRegion {
 public:
  KSparse(std::size_t dimension, std::size_t k, double tau)
      : BudgetRegion({-tau, tau, static_cast<double>(k) * tau}), chosen_(std::min(k, dimension)) {
    std::iota(chosen_.begin(), chosen_.end(), 0);
    candidates_.reserve(dimension);
    magnitudes_.reserve(dimension);
  }

  void minimize(ConstSpan direction, Atom& vertex) override {
    collect_candidates(direction);
    // Only NaNs leave too few, and the caller then finds the gap to be NaN.
    if (candidates_.size() >= chosen_.size()) choose_largest(direction);
    vertex.clear();
    for (const std::size_t i : chosen_) vertex.push(i, direction[i] < 0 ? set_.upper : set_.lower);
  }

 private:
  /// Any k entries bound the k-th largest from below, and the last answer does so closely.
  void collect_candidates(ConstSpan direction) {
    double bound = std::numeric_limits<double>::infinity();
    for (const std::size_t i : chosen_) bound = std::min(bound, std::abs(direction[i]));
    candidates_.clear();
    magnitudes_.clear();
    for (std::size_t i = next_at_least(direction, 0, bound); i < direction.size();
         i = next_at_least(direction, i + 1, bound)) {
      candidates_.push_back(i);
      magnitudes_.push_back(std::abs(direction[i]));
    }
  }

  /// Ties go to the lowest index, so the answer does not depend on the last one.
  void choose_largest(ConstSpan direction) {
    const auto kth = magnitudes_.end() - std::ssize(chosen_);
    std::nth_element(magnitudes_.begin(), kth, magnitudes_.end());
    auto ties = std::count(kth, magnitudes_.end(), *kth);
    auto next = chosen_.begin();
    for (const std::size_t i : candidates_) {
      const double magnitude = std::abs(direction[i]);
      if (magnitude > *kth || (magnitude == *kth && ties-- > 0)) *next++ = i;
    }
  }

  std::vector<std::size_t> chosen_;
  std::vector<std::size_t> candidates_;
  std::vector<double> magnitudes_;
};

}  // namespace

std::unique_ptr<Region> make_k_sparse(std::size_t dimension, std::size_t k, double tau) {
  return std::make_unique<KSparse>(dimension, k, tau);
}

RegionKind k_sparse_kind() {
  return {{"k-sparse",
           "|x|_1 <= k tau and |x|_inf <= tau",
           0,
           {count_parameter("k", 10, "", 1e9), positive_parameter("tau", 10, "")}},
          [](const InstanceView& view, const Settings& given) {
            return make_k_sparse(view.dimension, static_cast<std::size_t>(given.at("k").number),
                                 given.at("tau").number);
          }};
}

RegionKind l1_ball_kind() {
  return {{"l1-ball", "|x|_1 <= radius", 0, {positive_parameter("radius", 1, "")}},
          [](const InstanceView& view, const Settings& given) {
            return make_k_sparse(view.dimension, 1, given.at("radius").number);
          }};
}

}  // namespace dcsweep
