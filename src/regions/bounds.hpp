// A lower and an upper bound for each coordinate: all of a box, and a part of a polytope.
#pragma once

#include <vector>

#include "regions/region.hpp"

namespace dcsweep {

class Bounds {
 public:
  /// Bounds may be infinite or equal. `units` are the coordinates' sizes, which say what is dust.
  Bounds(std::vector<double> lower, std::vector<double> upper, ConstSpan units);

  ConstSpan lower() const { return lower_; }
  ConstSpan upper() const { return upper_; }

  double violation(ConstSpan x) const;
  /// Whether a coordinate is beyond a bound by more than dust, and than `share` of its size.
  bool is_outside_by_share(ConstSpan x, double share) const;
  double longest_step(ConstSpan x, ConstSpan d, double most) const;
  /// Puts what is beyond a bound, or all but on it, on it.
  void snap(Span x) const;

  /// The coordinates that snap() leaves off their bounds.
  std::vector<std::uint32_t> free_coordinates(ConstSpan x) const;
  /// Face::first_obstacle(), where entries of d up to `noise` do not count.
  Face::Obstacle first_obstacle(std::span<const std::uint32_t> coordinates, ConstSpan x,
                                ConstSpan d, double noise) const;

 private:
  std::vector<double> lower_, upper_;
  /// Where each bound's dust ends.
  std::vector<double> inner_lower_, inner_upper_;
};

/// The bounds must be finite, and in order.
RegionMaker box_maker(std::vector<double> lower, std::vector<double> upper);

}  // namespace dcsweep
