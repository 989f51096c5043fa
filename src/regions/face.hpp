// A face of a polytope, for methods that move within it.
#pragma once

#include <limits>
#include <memory>

#include "numeric/point.hpp"

namespace dcsweep {

/// Vectors here hold one entry for each of coordinates(); all others are fixed.
class Face {
 public:
  struct Obstacle {
    double step = std::numeric_limits<double>::infinity();
    /// The entry that reaches `bound`; past the end if another constraint is in the way.
    std::size_t entry = 0;
    double bound = 0;
  };

  Face() = default;
  Face(const Face&) = delete;
  Face& operator=(const Face&) = delete;
  virtual ~Face() = default;

  /// Ascending.
  std::span<const std::uint32_t> coordinates() const { return coordinates_; }

  /// Projects orthogonally onto the directions that stay in the face's affine hull.
  virtual void project(Span d) = 0;

  /// The first constraint that x + step d meets.
  virtual Obstacle first_obstacle(ConstSpan x, ConstSpan d) const = 0;

  /// Shrinks to the facet at the obstacle, which removes its entry. False if rounding forbids it;
  /// the face is then of no further use.
  virtual bool shrink(const Obstacle& obstacle) = 0;

 protected:
  std::vector<std::uint32_t> coordinates_;
};

/// lower <= x <= upper and |x|_1 <= budget, or = budget if `exact`.
struct Budget {
  double lower;
  double upper;
  double budget = std::numeric_limits<double>::infinity();
  bool exact = false;
};

/// The smallest face that holds x. With a finite budget, it stays within x's orthant.
std::unique_ptr<Face> make_budget_face(const Budget& set, ConstSpan x);

/// The doubly stochastic matrices that are zero wherever x is.
std::unique_ptr<Face> make_birkhoff_face(std::size_t n, const Point& x);

}  // namespace dcsweep
