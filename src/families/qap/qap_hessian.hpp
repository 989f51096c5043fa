// Products with the Hessians of the QAP's f = |AX + XB|^2 / 4 and phi = <AX, XB>.
#pragma once

#include "families/qap/qap_terms.hpp"
#include "terms/quadratic_objective.hpp"

namespace dcsweep {

/// How many threads gain on these terms' products, in doubles or in exact integers.
std::size_t threads_that_pay(const CrossTerms& cross, bool is_exact);

/// The arguments must outlive the result. Without `f` it has no apply_f().
std::unique_ptr<Hessians> make_qap_hessians(const CrossTerms& phi, const QapSplit* f,
                                            ConstSpan linear, double constant,
                                            std::size_t most_threads);

}  // namespace dcsweep
