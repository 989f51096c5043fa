#include <algorithm>
#include <cmath>
#include <limits>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"
#include "numeric/parallel.hpp"
#include "regions/assignment/assignment.hpp"
#include "regions/assignment/assignment_kernels.hpp"
#include "regions/matrix_shape.hpp"
#include "regions/region.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class Birkhoff final : public Region {
 public:
  explicit Birkhoff(std::size_t n)
      : n_(n), solver_(n), away_solver_(n), potentials_(n), row_gaps_(n) {
    abilities_.membership = true;
    abilities_.face = [n](const Point& x) { return make_birkhoff_face(n, x); };
    abilities_.maximize_on_support = [this](auto&&... arguments) {
      maximize_on_support(arguments...);
    };
  }

  void minimize(ConstSpan direction, Atom& vertex) override {
    write_vertex(solver_.solve(direction), vertex);
  }

  /// The sum of x times the reduced costs. Its terms are non-negative, so the gap stays exact to
  /// 1e-6 where <direction, x> is 1e9 and a difference of two sums would be rounding noise.
  double gap(ConstSpan direction, const Point& x, const Atom& vertex) override {
    const ConstSpan prices = solver_.prices();
    for (std::size_t i = 0; i < n_; ++i) {
      potentials_[i] = direction[vertex.index[i]] - prices[vertex.index[i] - i * n_];
    }
    if (x.is_dense()) {
      for_stripes(solver_.most_threads(), n_, [&](std::size_t begin, std::size_t end) {
        for (std::size_t i = begin; i < end; ++i) {
          row_gaps_[i] = reduced_dot(row_of(direction, i, n_), prices, potentials_[i],
                                     row_of(x.values(), i, n_));
        }
      });
      return sum_terms(n_, [&](std::size_t i) { return row_gaps_[i]; });
    }
    // Exact for entries below 2^24, and far quicker than dividing.
    const std::uint64_t reciprocal = (std::uint64_t{1} << 39) / n_ + 1;
    const bool is_small = n_ <= 4096;
    return sum_terms(x.support().size(), [&](std::size_t k) {
      const std::uint32_t entry = x.support()[k];
      const std::size_t row = is_small ? entry * reciprocal >> 39 : entry / n_;
      return x.values()[entry] * ((direction[entry] - prices[entry - row * n_]) - potentials_[row]);
    });
  }

  std::optional<double> least_value(ConstSpan direction) const override {
    // Any prices of the columns give a lower bound, and optimal ones give the minimum.
    AssignmentSolver solver(n_);
    solver.solve(direction);
    const ConstSpan prices = solver.prices();
    double bound = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      double least = kForbidden;
      for (std::size_t j = 0; j < n_; ++j)
        least = std::min(least, direction[i * n_ + j] - prices[j]);
      bound += least + prices[i];
    }
    return bound;
  }

  double violation(ConstSpan x) const override {
    double worst = 0;
    // The sums of the rows, then of the columns.
    std::vector<double> sums(2 * n_);
    for (std::size_t i = 0; i < n_; ++i) {
      const ConstSpan row = row_of(x, i, n_);
      double sum = 0;
      for_each_non_zero(row, [&](std::size_t j) {
        worst = std::max(worst, -row[j]);
        sum += row[j];
        sums[n_ + j] += row[j];
      });
      sums[i] = sum;
    }
    for (const double sum : sums) worst = std::max(worst, std::abs(sum - 1));
    return worst;
  }

  double longest_step(ConstSpan x, ConstSpan d, double most) const override {
    return longest_non_negative_step(x, d, most);
  }

  void repair(Span x) const override {
    for_each_non_zero(x, [&](std::size_t i) { x[i] = x[i] < kDust ? 0 : x[i]; });
    if (violation(x) > kDrift) rebalance(x);
  }

  void transfer(Archive& archive) override { archive(solver_, away_solver_); }

 private:
  static constexpr double kForbidden = std::numeric_limits<double>::infinity();

  void maximize_on_support(ConstSpan direction, const Point& x, Atom& vertex) {
    away_costs_.resize(n_ * n_, kForbidden);
    for (const std::uint32_t entry : x.support()) {
      if (x.values()[entry] > 0) away_costs_[entry] = -direction[entry];
    }
    write_vertex(away_solver_.solve(away_costs_), vertex);
    for (const std::uint32_t entry : x.support()) away_costs_[entry] = kForbidden;
  }

  void write_vertex(std::span<const int> columns, Atom& vertex) const {
    vertex.value.clear();
    vertex.index.resize(n_);
    for (std::size_t i = 0; i < n_; ++i) {
      vertex.index[i] = static_cast<std::uint32_t>(i * n_) + columns[i];
    }
  }

  /// Sinkhorn's scaling of rows and columns in turn, which keeps the support. It aims well below
  /// kDrift: a repair in every iteration would keep disturbing the last digits of the gap.
  void rebalance(Span x) const {
    Atom entries;
    entries.assign(x);
    const auto n = static_cast<std::uint32_t>(n_);
    std::vector<double> sums(n_);
    for (int round = 0; round < 1000; ++round) {
      const auto line = [&](std::size_t k) {
        return round % 2 == 0 ? entries.index[k] / n : entries.index[k] % n;
      };
      std::ranges::fill(sums, 0.0);
      for (std::size_t k = 0; k < entries.size(); ++k) sums[line(k)] += entries.value[k];
      if (round > 0 &&
          std::ranges::all_of(sums, [](double sum) { return std::abs(sum - 1) < kDrift / 64; }))
        break;
      for (std::size_t k = 0; k < entries.size(); ++k) entries.value[k] /= sums[line(k)];
    }
    for (std::size_t k = 0; k < entries.size(); ++k) x[entries.index[k]] = entries.value[k];
  }

  std::size_t n_;
  AssignmentSolver solver_;
  AssignmentSolver away_solver_;
  std::vector<double> potentials_;
  std::vector<double> row_gaps_;
  std::vector<double> away_costs_;
};

}  // namespace

std::unique_ptr<Region> make_birkhoff(std::size_t n) { return std::make_unique<Birkhoff>(n); }

RegionKind birkhoff_kind() {
  return {{"birkhoff", "the doubly stochastic matrices", 0, {}},
          [](const InstanceView& view, const Settings&) {
            return make_birkhoff(square_order(view, "birkhoff"));
          }};
}

}  // namespace dcsweep
