#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "numeric/archive.hpp"
#include "numeric/parallel.hpp"
#include "regions/assignment.hpp"
#include "regions/assignment_kernels.hpp"
#include "regions/region.hpp"

namespace dcsweep {
namespace {

class Birkhoff final : public Region {
 public:
  explicit Birkhoff(std::size_t n) : n_(n), solver_(n), row_gaps_(n) {}

  void minimize(ConstSpan direction, Atom& vertex) override {
    const std::span<const int> columns = solver_.solve(direction);
    vertex.clear();
    for (std::size_t i = 0; i < n_; ++i) {
      vertex.index.push_back(static_cast<std::uint32_t>(i * n_) + columns[i]);
    }
  }

  /// The sum of x times the reduced costs. Its terms are non-negative, so the gap stays exact to
  /// 1e-6 where <direction, x> is 1e9 and a difference of two sums would be rounding noise.
  double gap(ConstSpan direction, ConstSpan x, const Atom& vertex) override {
    const ConstSpan prices = solver_.prices();
    for_blocks(n_, row_blocks(n_), [&](std::size_t, std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const std::size_t entry = vertex.index[i];
        const double potential = direction[entry] - prices[entry - i * n_];
        row_gaps_[i] = reduced_dot(row_of(direction, i, n_), prices, potential, row_of(x, i, n_));
      }
    });
    return std::accumulate(row_gaps_.begin(), row_gaps_.end(), 0.0);
  }

  double violation(ConstSpan x) const override {
    std::vector<double> excess(2 * n_, -1.0);
    double worst = 0;
    for (std::size_t entry = 0; entry < x.size(); ++entry) {
      excess[entry / n_] += x[entry];
      excess[n_ + entry % n_] += x[entry];
      worst = std::max(worst, -x[entry]);
    }
    for (const double e : excess) worst = std::max(worst, std::abs(e));
    return worst;
  }

  void transfer(Archive& archive) override { archive(solver_); }

 private:
  std::size_t n_;
  AssignmentSolver solver_;
  std::vector<double> row_gaps_;
};

}  // namespace

std::unique_ptr<Region> make_birkhoff(std::size_t n) { return std::make_unique<Birkhoff>(n); }

}  // namespace dcsweep
