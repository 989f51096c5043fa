// The fast path for f = x'Fx / 2 + ... and phi = x'Qx / 2 + q'x.
#pragma once

#include <memory>

#include "model/objective.hpp"
#include "numeric/kernels.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {

/// A family's two Hessians, applied to sparse vectors. One object serves one run.
class Hessians {
 public:
  Hessians() = default;
  Hessians(const Hessians&) = delete;
  Hessians& operator=(const Hessians&) = delete;
  virtual ~Hessians() = default;

  /// Vectors as `rows` rows, which up to `threads` threads share.
  struct Layout {
    std::size_t rows;
    std::size_t threads;
  };
  virtual Layout layout() const = 0;

  /// out = F d + the dense summands, of which there are at most three.
  virtual void apply_f(const Atom& d, std::span<const Summand> dense, Span out) = 0;
  /// The same with Q.
  virtual void apply_phi(const Atom& d, std::span<const Summand> dense, Span out) = 0;
  /// out = Q d, where d and `out` hold only the given ascending coordinates.
  virtual void apply_phi_on(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out) = 0;
  /// As Abilities::best_exchange, and empty if there is none. `sparse_x` holds the non-zeros of x.
  using Exchange =
      std::function<double(const Atom& sparse_x, ConstSpan gradient, bool with_signs, Span x)>;
  virtual Exchange exchange() { return nullptr; }
  /// q; empty for zero.
  virtual ConstSpan linear_term() const = 0;
  virtual double constant() const { return 0; }
};

/// Keeps Fx up to date, so that a step costs one product of F with a vertex or two. The model's
/// gradient is grad phi(x_t) + F (x - x_t), which never subtracts the large gradients of f and g.
class QuadraticObjective : public Objective {
 public:
  QuadraticObjective(std::unique_ptr<Hessians> hessians, std::size_t dimension, Split split);

  void move_to(ConstSpan x) override;
  void linearize() override;
  Atom as_atom() override;
  void aim(const Direction& direction) override;
  double slope(double step) override { return direction_.slope + step * curvature_; }
  double change(double step) override { return step * (direction_.slope + step * curvature_ / 2); }
  void advance(double step) override;
  std::function<double(double)> ray(ConstSpan d) override;
  void transfer(Archive& archive) override;

 protected:
  /// The products of move_to() and linearize(). `x` holds the point's non-zeros.
  virtual void apply_model_to_point(const Atom& x, Span out) { apply_model(x, {}, out); }
  virtual void apply_phi_to_point(const Atom& x, Span out);

  /// The ends of aim() and advance().
  void set_aim(const Direction& direction, double curvature);
  void move_point(double step);

  /// Calls body(begin, end) on ranges that cover a vector, each on the thread that computes those
  /// entries in a product.
  template <class Body>
  void for_each_share(const Body& body) const {
    if (layout_.threads == 1) return body(0, fx_.size());
    const std::size_t width = fx_.size() / layout_.rows;
    for_stripes(layout_.threads, layout_.rows,
                [&](std::size_t begin, std::size_t end) { body(begin * width, end * width); });
  }

  /// Lets the gradient stand for Fx where the two are one: in a model of all of phi that has no
  /// linear term. A step then updates one vector.
  void merge_fx_into_gradient();

  Span fx_;

 private:
  /// With F, or for Split::none with Q.
  void apply_model(const Atom& d, std::span<const Summand> dense, Span out);

  std::unique_ptr<Hessians> hessians_;
  Hessians::Layout layout_;
  AlignedVector own_fx_;

  Direction direction_;
  AlignedVector fd_;
  double curvature_ = 0;
  Atom scratch_;
  /// Whether move_to() has just computed fx_.
  bool has_moved_ = false;
};

}  // namespace dcsweep
