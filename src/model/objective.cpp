#include "model/objective.hpp"

#include <stdexcept>

#include "numeric/archive.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {

void Objective::refresh(ConstSpan x_t) {
  const std::vector<double> here(point().begin(), point().end());
  std::vector<double> displacement = here;
  add_scaled(-1, x_t, displacement);
  Atom sparse;
  sparse.assign(displacement);
  move_to(x_t);
  aim({.sparse = &sparse, .slope = dot(sparse, gradient_)});
  advance(1);
  x_.assign(here);
}

Atom Objective::as_atom() {
  Atom atom;
  x_.compact(atom);
  return atom;
}

void Objective::apply_f_hessian(const Atom& /*d*/, Span /*out*/) {
  throw std::logic_error("f is not quadratic");
}

void Objective::apply_phi_hessian(std::span<const std::uint32_t> /*coordinates*/, ConstSpan /*d*/,
                                  Span /*out*/) {
  throw std::logic_error("the objective has no Hessian");
}

double Objective::best_exchange(bool /*with_signs*/, Span /*x*/) {
  throw std::logic_error("the objective has no Hessian");
}

void Objective::transfer(Archive& archive) { archive(x_, gradient_, value_); }

}  // namespace dcsweep
