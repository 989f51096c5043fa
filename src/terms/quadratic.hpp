// Quadratic terms, dense or sparse, and the pair that they make in f and g.
#pragma once

#include <memory>

#include "dcsweep/model.hpp"
#include "terms/quadratic_objective.hpp"

namespace dcsweep {

inline bool is_sparse(const Quadratic& term) { return !term.row_starts.empty(); }

/// With a symmetric matrix, whose sparse rows ascend, and a full linear part. Throws InputError,
/// which begins with `what`, if a shape does not suit n variables or an entry is not finite.
Quadratic tidied(Quadratic term, std::size_t n, std::string_view what);

/// sum += factor * term, for tidy terms. The result is sparse if both are.
void add_quadratic(double factor, const Quadratic& term, Quadratic& sum);

/// size |x|^2 / 2, tidy and sparse.
Quadratic squared_norm(double size, std::size_t n);

/// out = Qx, for a tidy term.
void multiply(const Quadratic& term, ConstSpan x, Span out);

/// The s >= 0, about 1% above the least, for which the term and squared_norm(s) sum to a convex
/// one.
double shift_to_convex(const Quadratic& term);

/// The textbook formulas of a tidy term, which must outlive them.
Function as_function(const Quadratic& term);

/// Tidy and convex f and g, with phi = f - g.
class QuadraticPair {
 public:
  QuadraticPair(Quadratic f, Quadratic g);
  /// For any tidy phi: f = phi + s |x|^2 / 2, with the shift that makes it convex.
  static QuadraticPair from_phi(Quadratic phi, double shift);

  const Quadratic& f() const { return f_; }
  const Quadratic& g() const { return g_; }
  const Quadratic& phi() const { return phi_; }
  std::size_t dimension() const { return phi_.linear.size(); }

  /// For one run. They refer to this pair.
  std::unique_ptr<Hessians> hessians() const;
  /// Whether those can exchange coordinates.
  bool has_exchanges() const { return !is_sparse(phi_); }

  /// Adds to each entry the size of the terms that the gradients at x sum, which may cancel.
  void add_gradient_sizes(ConstSpan x, Span sizes) const;

 private:
  Quadratic f_;
  Quadratic g_;
  Quadratic phi_;
};

/// A product with k non-zeros reads k rows. Both terms are dense, or both sparse.
std::unique_ptr<Hessians> make_dense_hessians(const Quadratic& f, const Quadratic& phi);
std::unique_ptr<Hessians> make_sparse_hessians(const Quadratic& f, const Quadratic& phi);

}  // namespace dcsweep
