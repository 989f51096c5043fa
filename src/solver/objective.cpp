#include "solver/objective.hpp"

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {

void Objective::refresh(ConstSpan x_t) {
  const std::vector<double> here = x_;
  std::vector<double> displacement = here;
  add_scaled(-1, x_t, displacement);
  Atom sparse;
  sparse.assign(displacement);
  move_to(x_t);
  aim({.sparse = &sparse, .slope = dot(sparse, gradient_)});
  advance(1);
  x_ = here;
}

Atom Objective::as_atom() const {
  Atom atom;
  atom.assign(x_);
  return atom;
}

void Objective::transfer(Archive& archive) { archive(x_, gradient_, value_); }

void Objective::move_point(const Direction& d, double step, Span x) {
  if (d.of_point != 0) scale(1 + step * d.of_point, x);
  add_scaled(step, *d.sparse, x);
}

}  // namespace dcsweep
