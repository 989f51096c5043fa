#include "families/maxcut/cut_search.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "families/common/matrices.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

constexpr int kAnnealingSweeps = 200;
/// In typical gains. A random graph's cut melts at about 0.5.
constexpr double kFirstTemperature = 0.35;
constexpr double kLastTemperature = 0.06;
constexpr int kDeviates = 4096;

/// Signs s with their field Ws. Flipping vertex i gains s_i (Ws)_i.
class Cut {
 public:
  Cut(const CsrMatrix& weights, std::vector<double> signs)
      : weights_(weights), signs_(std::move(signs)), field_(signs_.size()) {
    refresh();
  }

  const std::vector<double>& signs() const { return signs_; }

  /// Flips each vertex in turn that gains more than least(i), and says whether any did.
  template <class Least>
  bool sweep(const Least& least) {
    bool flipped = false;
    for (int i = 0; i < weights_.rows; ++i) {
      if (signs_[i] * field_[i] <= least(i)) continue;
      flip(i);
      flipped = true;
    }
    return flipped;
  }

  /// Huge weights leave their rounding in the field, so each round starts from a fresh one.
  void descend(ConstSpan noise) {
    const auto least = [&](int i) { return noise[i]; };
    for (refresh(); sweep(least); refresh()) {
      for (int more = 0; more < 20 && sweep(least);) ++more;
    }
  }

  /// No edge joins two connected groups of the vertices that differ, so their gains add up.
  void undo_losses_since(ConstSpan before) {
    std::vector<char> seen(signs_.size());
    std::vector<int> group;
    for (int first = 0; first < weights_.rows; ++first) {
      if (seen[first] != 0 || signs_[first] == before[first]) continue;
      seen[first] = 1;
      group = {first};
      double gain = 0;
      for (std::size_t next = 0; next < group.size(); ++next) {
        const int i = group[next];
        for (int k = weights_.starts[i]; k < weights_.starts[i + 1]; ++k) {
          const int j = weights_.indices[k];
          if (signs_[j] == before[j]) {
            gain += weights_.values[k] * before[i] * before[j];
          } else if (std::exchange(seen[j], 1) == 0) {
            group.push_back(j);
          }
        }
      }
      if (gain >= 0) continue;
      for (const int i : group) flip(i);
    }
  }

 private:
  void flip(int i) {
    signs_[i] = -signs_[i];
    add_row(weights_, i, 2 * signs_[i], field_);
  }

  void refresh() {
    std::ranges::fill(field_, 0.0);
    for (int i = 0; i < weights_.rows; ++i) add_row(weights_, i, signs_[i], field_);
  }

  const CsrMatrix& weights_;
  std::vector<double> signs_;
  std::vector<double> field_;
};

}  // namespace

CutSearch::CutSearch(const CsrMatrix& weights) : weights_(weights), noise_(weights.rows) {
  std::vector<double> lengths;
  for (int i = 0; i < weights.rows; ++i) {
    double squares = 0;
    for (int k = weights.starts[i]; k < weights.starts[i + 1]; ++k) {
      squares += weights.values[k] * weights.values[k];
      noise_[i] += 1e-14 * std::abs(weights.values[k]);
    }
    if (squares > 0) lengths.push_back(std::sqrt(squares));
  }
  if (!lengths.empty()) {
    const auto middle = lengths.begin() + std::ssize(lengths) / 2;
    std::ranges::nth_element(lengths, middle);
    typical_gain_ = *middle;
  }
  for (const int k : Random(1, Random::Stream::search, kDeviates).permutation(kDeviates)) {
    // Single precision hides the last bit of the logarithm, in which libraries differ.
    deviates_.push_back(static_cast<float>(-std::log((k + 0.5) / kDeviates)));
  }
}

std::vector<double> CutSearch::improve(std::vector<double> signs,
                                       const std::function<bool()>& out_of_time) const {
  std::uint64_t seed = 0;
  for (const double sign : signs) seed = seed * 1000003 + (sign > 0 ? 1 : 0);
  Random random(seed, Random::Stream::search, signs.size());
  Cut cut(weights_, std::move(signs));
  cut.descend(noise_);
  const std::vector<double> before = cut.signs();
  for (int sweep = 0; sweep < kAnnealingSweeps && !out_of_time(); ++sweep) {
    const double done = sweep / (kAnnealingSweeps - 1.0);
    const double temperature = typical_gain_ * std::lerp(kFirstTemperature, kLastTemperature, done);
    const auto offset = static_cast<unsigned>(random.below(kDeviates));
    cut.sweep([&](int i) { return -temperature * deviates_[(offset + i) % kDeviates]; });
  }
  cut.descend(noise_);
  cut.undo_losses_since(before);
  cut.descend(noise_);
  return cut.signs();
}

}  // namespace dcsweep
