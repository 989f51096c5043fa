// The objective at the current point: all that the solver knows of a problem but its region.
#pragma once

#include <cstdint>
#include <functional>

#include "numeric/aligned.hpp"
#include "numeric/point.hpp"

namespace dcsweep {

class Survey;

/// Which part of phi an objective's model keeps, rather than replaces by a tangent.
enum class Split : std::uint8_t {
  own,       ///< The instance's f.
  balanced,  ///< A less curved f, for an instance that has one.
  none,      ///< All of it: the model is phi, and need not be convex.
};

/// d = sparse + of_point * x
struct Direction {
  const Atom* sparse = nullptr;
  double of_point = 0;
  /// <gradient, d>
  double slope = 0;
  /// If set, sparse = plus - minus; an objective may use the atoms' images.
  const Atom* plus = nullptr;
  const Atom* minus = nullptr;
};

/// |d|^2, and above zero.
double squared_length(const Direction& d, const Point& x);

/// Holds a point x and the model m(y) = f(y) - g(x_t) - <grad g(x_t), y - x_t> of phi = f - g,
/// where x_t is the point of the last linearize().
class Objective {
 public:
  /// What it can do beyond its steps. A function that it lacks is empty.
  struct Abilities {
    /// Whether the model is convex, and whether phi is quadratic.
    bool convex = true;
    bool quadratic = false;
    /// Whether linearize() computes the gradient from scratch, as move_to() always does.
    bool linearizes_afresh = true;
    /// How many threads a run can gain from. The oracle gets no more, as it would otherwise draw
    /// the gradient out of the cache of the thread that updates it.
    std::size_t most_threads = SIZE_MAX;
    /// The Hessian of a quadratic model times d. It keeps the aim.
    std::function<void(const Atom& d, Span out)> model_hessian;
    /// The Hessian of phi at x_t times d, where both d and `out` hold only the given ascending
    /// coordinates.
    std::function<void(std::span<const std::uint32_t> coordinates, ConstSpan d, Span out)>
        phi_hessian;
    /// Given a copy of x_t, exchanges the two coordinates, or rows of a matrix, that lower phi's
    /// quadratic part the most, and gives that change. `with_signs` lets it also negate both.
    std::function<double(bool with_signs, Span x)> best_exchange;
  };

  explicit Objective(std::size_t dimension) : x_(dimension), gradient_(dimension) {}
  Objective(const Objective&) = delete;
  Objective& operator=(const Objective&) = delete;
  virtual ~Objective() = default;

  ConstSpan point() const { return x_.values(); }
  const Point& sparse_point() const { return x_; }
  /// Of the model. Right after linearize() it is also that of phi.
  ConstSpan gradient() const { return gradient_; }
  /// phi(x_t)
  double value() const { return value_; }

  const Abilities& abilities() const { return abilities_; }

  /// Jumps to `x`, recomputes every running quantity from scratch, and linearizes there.
  virtual void move_to(ConstSpan x) = 0;

  /// Makes the current point x_t.
  virtual void linearize() = 0;

  /// Recomputes the gradient from scratch, for the same point and the same model.
  void refresh(ConstSpan x_t);

  /// The current point, for an active set.
  virtual Atom as_atom();

  /// Fixes the direction d for the calls below. Its atoms must outlive them.
  virtual void aim(const Direction& direction) = 0;
  /// The derivative of m(x + step d) in `step`.
  virtual double slope(double step) = 0;
  /// m(x + step d) - m(x), accurate also where that is far below the rounding of m.
  virtual double change(double step) = 0;
  virtual void advance(double step) = 0;

  /// Aims at y, which is then one step away, and gives the slope. `displacement` is room for d.
  double aim_at(ConstSpan y, Atom& displacement);
  /// Takes that step, and ends exactly at y.
  virtual void land_on(ConstSpan y);

  /// t -> phi(x + t d) - phi(x), at a point that was just linearized.
  virtual std::function<double(double)> ray(ConstSpan d) = 0;

  /// For a user's functions: from now on, numbers that contradict each other are looked into, and
  /// a fault is thrown. With `thorough` the functions are checked now, and any sign of one that is
  /// not convex is followed up. The survey must outlive the run.
  virtual void audit(Survey& /*survey*/, bool /*thorough*/) {}

  /// Whether a user's f has a kink between the point and `vertex`.
  virtual bool finds_kink(const Atom& /*vertex*/) { return false; }

  virtual void transfer(Archive& archive);

 protected:
  Point x_;
  AlignedVector gradient_;
  double value_ = 0;
  Abilities abilities_;
};

}  // namespace dcsweep
