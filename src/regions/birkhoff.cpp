#include <algorithm>
#include <cmath>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"
#include "regions/assignment.hpp"
#include "regions/assignment_kernels.hpp"
#include "regions/region.hpp"

namespace dcsweep {
namespace {

class Birkhoff final : public Region {
 public:
  explicit Birkhoff(std::size_t n) : n_(n), solver_(n), potentials_(n) {}

  void minimize(ConstSpan direction, Atom& vertex) override {
    const std::span<const int> columns = solver_.solve(direction);
    vertex.clear();
    for (std::size_t i = 0; i < n_; ++i) {
      vertex.index.push_back(static_cast<std::uint32_t>(i * n_) + columns[i]);
    }
  }

  /// The sum of x times the reduced costs. Its terms are non-negative, so the gap stays exact to
  /// 1e-6 where <direction, x> is 1e9 and a difference of two sums would be rounding noise.
  double gap(ConstSpan direction, const Point& x, const Atom& vertex) override {
    const ConstSpan prices = solver_.prices();
    for (std::size_t i = 0; i < n_; ++i) {
      potentials_[i] = direction[vertex.index[i]] - prices[vertex.index[i] - i * n_];
    }
    if (x.is_dense()) {
      return sum_terms(n_, [&](std::size_t i) {
        return reduced_dot(row_of(direction, i, n_), prices, potentials_[i],
                           row_of(x.values(), i, n_));
      });
    }
    const auto n = static_cast<std::uint32_t>(n_);
    return sum_terms(x.support().size(), [&](std::size_t k) {
      const std::uint32_t entry = x.support()[k];
      return x.values()[entry] * ((direction[entry] - prices[entry % n]) - potentials_[entry / n]);
    });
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
  std::vector<double> potentials_;
};

}  // namespace

std::unique_ptr<Region> make_birkhoff(std::size_t n) { return std::make_unique<Birkhoff>(n); }

}  // namespace dcsweep
