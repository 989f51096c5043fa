// An iterate. Frank-Wolfe iterates are sparse, so it lists where it may be non-zero.
#pragma once

#include "numeric/atom.hpp"

namespace dcsweep {

class Point {
 public:
  explicit Point(std::size_t dimension);

  ConstSpan values() const { return values_; }
  /// Holds every non-zero coordinate once, in no particular order, and maybe some zero ones.
  std::span<const std::uint32_t> support() const { return support_; }
  /// If so, a vectorised pass over all values beats one over the support.
  bool is_dense() const { return support_.size() > values_.size() / 6; }

  void assign(ConstSpan values);
  /// x = factor * x + step * atom
  void update(double factor, double step, const Atom& atom);
  /// Writes the non-zeros to `atom`, and forgets the zeros in the support.
  void compact(Atom& atom);

  void transfer(Archive& archive);

 private:
  std::vector<double> values_;
  std::vector<std::uint32_t> support_;
  std::vector<char> listed_;
};

double dot(const Point& x, ConstSpan dense);

}  // namespace dcsweep
