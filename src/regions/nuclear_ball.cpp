#include <algorithm>
#include <cmath>

#include "numeric/eigenvalues.hpp"
#include "numeric/kernels.hpp"
#include "regions/matrix_shape.hpp"
#include "regions/projection.hpp"
#include "regions/registry.hpp"
#include "regions/spectral.hpp"

namespace dcsweep {
namespace {

class NuclearBall final : public Region {
 public:
  NuclearBall(std::size_t rows, double radius, bool is_corrected)
      : rows_(rows), radius_(radius), is_corrected_(is_corrected) {
    abilities_.membership = true;
    abilities_.project = [this](Span x) {
      map_singular_values(
          x, rows_, [&](Span values) { project_onto_budget({0, INFINITY, radius_}, values); });
    };
  }

  /// -radius u v' for the leading singular vectors.
  void minimize(ConstSpan direction, Atom& vertex) override {
    const SingularPair pair = leading_singular_pair(direction, rows_);
    vertex.clear();
    std::size_t entry = 0;
    for (const double u : pair.left) {
      for (const double v : pair.right) {
        if (const double value = -radius_ * (u * v); value != 0) vertex.push(entry, value);
        ++entry;
      }
    }
  }

  std::optional<double> least_value(ConstSpan direction) const override {
    return -radius_ * spectral_norm(direction, rows_);
  }

  bool is_corrected() const override { return is_corrected_; }

  double violation(ConstSpan x) const override {
    return std::max(nuclear_norm(x, rows_) - radius_, 0.0);
  }

  void repair(Span x) const override {
    const double norm = nuclear_norm(x, rows_);
    if (norm > (1 + kDrift) * radius_) scale(radius_ / norm, x);
  }

 private:
  std::size_t rows_;
  double radius_;
  bool is_corrected_;
};

std::unique_ptr<Region> make_nuclear_ball(const InstanceView& view, const Settings& given) {
  const auto given_rows = static_cast<std::size_t>(given.at("rows").number);
  const std::size_t rows = matrix_rows(view, given_rows, "nuclear-ball");
  const std::size_t columns = view.dimension / rows;
  const bool could_pass_for_square =
      given_rows == 0 && rows != columns && is_square(view.dimension);
  return std::make_unique<NuclearBall>(
      rows, given.at("radius").number,
      std::min(rows, columns) > kSmallOrder || could_pass_for_square);
}

}  // namespace

RegionKind nuclear_ball_kind() {
  return {{"nuclear-ball",
           "the matrices whose singular values sum to at most radius",
           1,
           {positive_parameter("radius", 1, ""),
            {"rows", 0, "0 for those of x, or a square matrix", 0, 1e9, false, true}}},
          make_nuclear_ball};
}

}  // namespace dcsweep
