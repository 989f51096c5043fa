// Quadratic terms, dense or sparse, and the pair that they make in f and g.
#pragma once

#include <memory>

#include "dcsweep/model.hpp"
#include "model/evaluation.hpp"
#include "terms/quadratic_objective.hpp"

namespace dcsweep {

inline bool is_sparse(const Quadratic& term) { return !term.row_starts.empty(); }

/// Calls visit(column, value) for the stored entries of a row.
template <class Visit>
void for_row(const Quadratic& term, std::size_t i, const Visit& visit) {
  const std::size_t n = term.linear.size();
  if (is_sparse(term)) {
    for (int k = term.row_starts[i]; k < term.row_starts[i + 1]; ++k) {
      visit(term.columns[k], term.matrix[k]);
    }
  } else {
    for (std::size_t j = 0; j < n; ++j) visit(j, term.matrix[i * n + j]);
  }
}

/// With a symmetric matrix, whose sparse rows ascend, and a full linear part. Throws InputError,
/// which begins with `what`, if a shape does not suit n variables or an entry is not finite.
Quadratic tidied(Quadratic term, std::size_t n, std::string_view what);

/// sum += factor * term, for tidy terms. The result is sparse if both are.
void add_quadratic(double factor, const Quadratic& term, Quadratic& sum);

/// The sum of diagonal[i] x[i]^2 / 2, tidy and sparse.
Quadratic diagonal_term(std::vector<double> diagonal);

/// size |x|^2 / 2, likewise.
inline Quadratic squared_norm(double size, std::size_t n) {
  return diagonal_term(std::vector<double>(n, size));
}

/// out = Qx, for a tidy term.
void multiply(const Quadratic& term, ConstSpan x, Span out);

/// The textbook formulas of a tidy term, which must outlive them.
Function as_function(const Quadratic& term);

/// Tidy and convex f and g, with phi = f - g.
class QuadraticPair {
 public:
  /// Both get the diagonal_term() of `shifts`, if there are any, and are then convex.
  QuadraticPair(Quadratic f, Quadratic g, std::vector<double> shifts = {});
  /// For any tidy phi: g is the diagonal term alone.
  static QuadraticPair from_phi(Quadratic phi, std::vector<double> shifts);

  const Quadratic& f() const { return f_; }
  const Quadratic& g() const { return g_; }
  const Quadratic& phi() const { return phi_; }
  std::size_t dimension() const { return phi_.linear.size(); }

  /// For one run. They refer to this pair.
  std::unique_ptr<Hessians> hessians() const;
  /// Whether those can exchange coordinates.
  bool has_exchanges() const { return !is_sparse(phi_); }

  /// From the data as they were given, which no shift has touched.
  void add_phi(ConstSpan x, Evaluation& sum) const;

 private:
  Quadratic f_;
  Quadratic g_;
  Quadratic phi_;
};

/// A product with k non-zeros reads k rows. Both terms are dense, or both sparse.
std::unique_ptr<Hessians> make_dense_hessians(const Quadratic& f, const Quadratic& phi);
std::unique_ptr<Hessians> make_sparse_hessians(const Quadratic& f, const Quadratic& phi);

}  // namespace dcsweep
