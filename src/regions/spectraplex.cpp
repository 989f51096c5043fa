#include <algorithm>
#include <cmath>

#include "numeric/eigenvalues.hpp"
#include "regions/matrix_shape.hpp"
#include "regions/projection.hpp"
#include "regions/registry.hpp"
#include "regions/spectral.hpp"

namespace dcsweep {
namespace {

class Spectraplex final : public Region {
 public:
  Spectraplex(std::size_t n, double radius) : n_(n), radius_(radius) {
    abilities_.membership = true;
    abilities_.project = [this](Span x) { project(x); };
  }

  /// radius v v' for the least eigenvalue of the direction's symmetric part.
  void minimize(ConstSpan direction, Atom& vertex) override {
    const std::vector<double> v = least_eigenvector(direction, n_);
    vertex.clear();
    for (std::size_t i = 0; i < n_; ++i) {
      for (std::size_t j = 0; j < n_; ++j) {
        if (const double value = radius_ * (v[i] * v[j]); value != 0)
          vertex.push(i * n_ + j, value);
      }
    }
  }

  std::optional<double> least_value(ConstSpan direction) const override {
    return radius_ * least_eigenvalue(direction, n_);
  }

  bool is_corrected() const override { return n_ > kSmallOrder; }

  double violation(ConstSpan x) const override {
    double worst = -least_eigenvalue(x, n_);
    double trace = 0;
    for (std::size_t i = 0; i < n_; ++i) {
      trace += x[i * n_ + i];
      for (std::size_t j = 0; j < i; ++j) {
        worst = std::max(worst, std::abs(x[i * n_ + j] - x[j * n_ + i]));
      }
    }
    return std::max(worst, std::abs(trace - radius_));
  }

  void repair(Span x) const override {
    if (violation(x) > kDrift * radius_) project(x);
  }

 private:
  void project(Span x) const {
    map_eigenvalues(
        x, n_, [&](Span values) { project_onto_budget({0, INFINITY, radius_, true}, values); });
  }

  std::size_t n_;
  double radius_;
};

}  // namespace

RegionKind spectraplex_kind() {
  return {{"spectraplex",
           "the symmetric positive semidefinite matrices whose trace is radius",
           1,
           {positive_parameter("radius", 1, "")}},
          [](const InstanceView& view, const Settings& given) {
            return std::make_unique<Spectraplex>(square_order(view, "spectraplex"),
                                                 given.at("radius").number);
          }};
}

}  // namespace dcsweep
