// A compact convex set, reached through its linear minimisation oracle.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "numeric/point.hpp"
#include "regions/face.hpp"
#include "regions/features.hpp"

namespace dcsweep {

/// One object serves one run, since an oracle may remember its last answer.
class Region {
 public:
  /// What it can do beyond its oracle. A function that it lacks is empty.
  struct Abilities {
    /// Whether violation() and longest_step() can tell.
    bool membership = false;
    /// Whether exchanging two coordinates keeps a point inside, and whether negating them does too.
    bool symmetry = false;
    bool signed_symmetry = false;
    /// A face that has x in its relative interior.
    std::function<std::unique_ptr<Face>(const Point& x)> face;
    /// Of the vertices that are zero wherever x is, one that maximises <direction, .>.
    std::function<void(ConstSpan direction, const Point& x, Atom& vertex)> maximize_on_support;
    /// Replaces x by the nearest point of the region.
    std::function<void(Span x)> project;
  };

  Region() = default;
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;
  virtual ~Region() = default;

  /// A vertex that minimises <direction, .>.
  virtual void minimize(ConstSpan direction, Atom& vertex) = 0;

  /// <direction, x - vertex>, where the last call of minimize() gave `vertex` for `direction`.
  virtual double gap(ConstSpan direction, const Point& x, const Atom& vertex);

  /// The least <direction, x> over the region, found in another way than minimize() takes: a closed
  /// form, a full decomposition or duals. It checks answers, so it may be slow. Nothing if there is
  /// no such way. The direction is finite.
  virtual std::optional<double> least_value(ConstSpan /*direction*/) const { return std::nullopt; }

  const Abilities& abilities() const { return abilities_; }
  RegionFeatures features() const;

  /// If not, its oracle is checked before a run.
  virtual bool is_built_in() const { return true; }

  /// Whether the release 69b60ca had an oracle for it that could miss the minimum. Its tasks then
  /// have other ids than they had there.
  virtual bool is_corrected() const { return false; }

  /// The largest violation of a constraint at x; NaN if the region cannot tell.
  virtual double violation(ConstSpan x) const = 0;

  /// Whether x, whose violation is `distance`, is outside by more than `share` of the size of the
  /// variables concerned. A distance of 1e-8 is rounding for most regions, and all of a tiny one.
  virtual bool is_outside_by_share(ConstSpan x, double distance, double share) const;

  /// The largest step, up to `most`, for which x + step d stays inside. d is a difference of two
  /// points of the region.
  virtual double longest_step(ConstSpan x, ConstSpan d, double most) const;

  /// Undoes the rounding that a long step has magnified, and puts what is all but on a bound on it.
  virtual void repair(Span x) const;

  /// Whatever the oracle remembers that can change its answers.
  virtual void transfer(Archive& archive);

 protected:
  Abilities abilities_;
};

using RegionMaker = std::function<std::unique_ptr<Region>()>;

/// Relative to the region's size: repair() takes a distance from a bound below kDust for zero, and
/// leaves a violation below kDrift alone.
constexpr double kDust = 1e-15;
constexpr double kDrift = 1e-12;

/// A point that is outside by this share of its variables' size is outside, however small they are.
constexpr double kOutsideShare = 1e-3;

/// The region's violation at a point; 0 if rounding to single precision explains it, or the region
/// cannot tell.
double distance_outside(const Region& region, ConstSpan x);

/// For p >= 1, without overflow.
double p_norm(ConstSpan x, double p);

/// Region::longest_step() for the constraints x >= 0.
double longest_non_negative_step(ConstSpan x, ConstSpan d, double most);

/// x >= 0 and sum x = radius.
std::unique_ptr<Region> make_simplex(double radius);

/// x >= 0 and sum x <= radius.
std::unique_ptr<Region> make_unit_simplex(double radius);

/// |x|_1 <= k tau and |x|_inf <= tau. With k = 1 this is the l1-ball.
std::unique_ptr<Region> make_k_sparse(std::size_t dimension, std::size_t k, double tau);

std::unique_ptr<Region> make_box(double lower, double upper);

std::unique_ptr<Region> make_euclidean_ball(double radius);

/// The doubly stochastic n x n matrices, row by row.
std::unique_ptr<Region> make_birkhoff(std::size_t n);

}  // namespace dcsweep
