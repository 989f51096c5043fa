#include "families/boxqp/boxqp_answer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "dcsweep/run.hpp"
#include "families/common/matrices.hpp"
#include "model/discrete.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

class BoxqpAnswer final : public Discrete {
 public:
  BoxqpAnswer(CsrMatrix q, std::vector<double> c)
      : q_(std::move(q)), c_(std::move(c)), diagonal_(c_.size()), noise_(c_.size()) {
    for (int i = 0; i < q_.rows; ++i) {
      double size = std::abs(c_[i]);
      for (int k = q_.starts[i]; k < q_.starts[i + 1]; ++k) {
        size += std::abs(q_.values[k]);
        if (q_.indices[k] == i) diagonal_[i] = q_.values[k];
      }
      noise_[i] = 1e-14 * size;
    }
  }

  Candidate round(ConstSpan x, ConstSpan /*gradient*/) const override {
    Candidate inside{{}, {x.begin(), x.end()}};
    for (double& entry : inside.point) entry = std::clamp(entry, 0.0, 1.0);
    return inside;
  }

  double value(const Candidate& candidate) const override {
    const std::vector<double>& x = candidate.point;
    if (x.size() != c_.size() ||
        !std::ranges::all_of(x, [](double t) { return t >= 0 && t <= 1; })) {
      throw InputError("that is no point of [0, 1]^" + std::to_string(c_.size()));
    }
    const std::vector<double> slopes = gradient_at(x);
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) sum += x[i] * (slopes[i] + c_[i]) / 2;
    return sum;
  }

  /// Moves each coordinate in turn to its best place in [0, 1], which may lie across a dip.
  Candidate polish(Candidate candidate, const std::function<bool()>& out_of_time) const override {
    constexpr int kMostSweeps = 1000;
    std::vector<double>& x = candidate.point;
    std::vector<double> slopes = gradient_at(x);
    bool moved = true;
    for (int sweep = 0; moved && sweep < kMostSweeps; ++sweep) {
      moved = false;
      for (int i = 0; i < q_.rows; ++i) {
        const double place = best_place(x[i], slopes[i], diagonal_[i]);
        const double step = place - x[i];
        if (step * (slopes[i] + step * diagonal_[i] / 2) <= noise_[i] * std::abs(step)) continue;
        x[i] = place;
        add_row(q_, i, step, slopes);
        moved = true;
      }
      if (out_of_time()) break;
    }
    return candidate;
  }

  /// With 10% to 60% of the coordinates drawn anew.
  std::vector<double> perturb(const Candidate* candidate, Random& random) const override {
    std::vector<double> x = candidate != nullptr ? candidate->point : std::vector<double>(q_.rows);
    const int percent = candidate != nullptr ? 10 + random.below(51) : 100;
    for (double& entry : x) {
      if (random.below(100) < percent) entry = (random.below(1024) + 0.5) / 1024;
    }
    return x;
  }

  Tactics tactics() const override { return {20, "PG", 5}; }

  std::optional<std::string> spell(const Candidate& candidate) const override {
    return fmt::format("{:.6g}", fmt::join(candidate.point, " "));
  }

 private:
  static double best_place(double x, double slope, double curvature) {
    if (curvature < 0) return std::clamp(x - slope / curvature, 0.0, 1.0);
    return slope + curvature * (0.5 - x) > 0 ? 1 : 0;
  }

  std::vector<double> gradient_at(ConstSpan x) const {
    std::vector<double> slopes = c_;
    for (int i = 0; i < q_.rows; ++i) {
      if (x[i] != 0) add_row(q_, i, x[i], slopes);
    }
    return slopes;
  }

  CsrMatrix q_;
  std::vector<double> c_;
  std::vector<double> diagonal_;
  /// What rounding may leave in each slope.
  std::vector<double> noise_;
};

}  // namespace

std::unique_ptr<Discrete> make_boxqp_answer(CsrMatrix q, std::vector<double> c) {
  return std::make_unique<BoxqpAnswer>(std::move(q), std::move(c));
}

}  // namespace dcsweep
