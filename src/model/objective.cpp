#include "model/objective.hpp"

#include <algorithm>
#include <limits>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {

double squared_length(const Direction& d, const Point& x) {
  const Atom& sparse = *d.sparse;
  double sum = sum_terms(sparse.size(), [&](std::size_t k) { return sparse.at(k) * sparse.at(k); });
  if (d.of_point != 0)
    sum += d.of_point * (2 * dot(sparse, x.values()) + d.of_point * dot(x, x.values()));
  return std::max(sum, std::numeric_limits<double>::min());
}

void Objective::refresh(ConstSpan x_t) {
  const std::vector<double> here(point().begin(), point().end());
  move_to(x_t);
  Atom displacement;
  aim_at(here, displacement);
  land_on(here);
}

double Objective::aim_at(ConstSpan y, Atom& displacement) {
  displacement.clear();
  for (std::size_t i = 0; i < y.size(); ++i) {
    if (y[i] != point()[i]) displacement.push(i, y[i] - point()[i]);
  }
  const double slope = dot(displacement, gradient_);
  aim({.sparse = &displacement, .slope = slope});
  return slope;
}

void Objective::land_on(ConstSpan y) {
  advance(1);
  x_.assign(y);
}

Atom Objective::as_atom() {
  Atom atom;
  x_.compact(atom);
  return atom;
}

void Objective::transfer(Archive& archive) { archive(x_, gradient_, value_); }

}  // namespace dcsweep
