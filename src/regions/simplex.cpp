#include <algorithm>
#include <cmath>
#include <numeric>

#include "numeric/kernels.hpp"
#include "regions/region.hpp"

namespace dcsweep {
namespace {

class Simplex final : public Region {
 public:
  explicit Simplex(double radius) : radius_(radius) {}

  void minimize(ConstSpan direction, Atom& vertex) override {
    vertex.clear();
    vertex.push(position_of_least(direction), radius_);
  }

  double violation(ConstSpan x) const override {
    const double excess = std::accumulate(x.begin(), x.end(), -radius_);
    return std::max(std::abs(excess), -x[position_of_least(x)]);
  }

 private:
  double radius_;
};

}  // namespace

std::unique_ptr<Region> make_simplex(double radius) { return std::make_unique<Simplex>(radius); }

}  // namespace dcsweep
