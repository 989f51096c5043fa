// FACE: minimises phi itself over the face that the subsolver has reached.
#include <algorithm>
#include <cmath>
#include <utility>

#include "methods/dca/boosts/line.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// The face is about to grow again, so a descent ends once the gradient has shrunk by this factor.
constexpr double kReduction = 0.1;
constexpr int kMostSteps = 2000;

/// Conjugate gradients on phi's second-order model, within a face. A step that meets the boundary,
/// as one of negative curvature must, shrinks the face.
class FaceDescent {
 public:
  FaceDescent(Objective& objective, const Region& region)
      : objective_(objective),
        face_(region.abilities().face(objective.sparse_point())),
        point_(objective.point().begin(), objective.point().end()) {
    for (const std::uint32_t i : face_->coordinates()) {
      x_.push_back(point_[i]);
      gradient_.push_back(objective.gradient()[i]);
    }
    // The gradient may be far longer than its projection, which one pass leaves inexact.
    face_->project(gradient_);
    restart();
  }

  double squared_gradient() const { return squared_gradient_; }
  std::size_t size() const { return x_.size(); }

  /// False if no further step is possible.
  bool step() {
    image_.resize(size());
    objective_.abilities().phi_hessian(face_->coordinates(), direction_, image_);
    const double slope = dot(gradient_, direction_);
    const double curvature = dot(direction_, image_);
    const Face::Obstacle obstacle = face_->first_obstacle(x_, direction_);
    const bool blocked = curvature <= 0 || obstacle.step * curvature <= -slope;
    const double length = blocked ? obstacle.step : -slope / curvature;
    if (!(slope < 0) || !std::isfinite(length)) return false;
    add_scaled(length, direction_, x_);
    add_scaled(length, image_, gradient_);
    if (blocked) return shrink(obstacle);
    const double before = squared_gradient_;
    project_gradient();
    turn(squared_gradient_ / before);
    return true;
  }

  /// The point after a step that ignores the boundary, but for stopping entries at zero.
  std::vector<double> overshoot(double length) const {
    std::vector<double> x = point_;
    for (std::size_t k = 0; k < size(); ++k) {
      const double moved = x_[k] + length * direction_[k];
      x[face_->coordinates()[k]] = moved * x_[k] < 0 ? 0 : moved;
    }
    return x;
  }

  std::vector<double> take_point() {
    for (std::size_t k = 0; k < size(); ++k) point_[face_->coordinates()[k]] = x_[k];
    return std::move(point_);
  }

 private:
  bool shrink(const Face::Obstacle& obstacle) {
    const bool fixes_entry = obstacle.entry < size();
    const std::size_t coordinate = fixes_entry ? face_->coordinates()[obstacle.entry] : 0;
    if (!face_->shrink(obstacle)) return false;
    if (fixes_entry) {
      point_[coordinate] = obstacle.bound;
      x_.erase(x_.begin() + obstacle.entry);
      gradient_.erase(gradient_.begin() + obstacle.entry);
    }
    restart();
    return true;
  }

  /// A projection errs by the rounding of what went in. With huge entries in the data that can be
  /// most of what comes out, and would carry the point off the face.
  void project_gradient() {
    squared_gradient_ = dot(gradient_, gradient_);
    for (int pass = 0; pass < 12; ++pass) {
      face_->project(gradient_);
      const double before = std::exchange(squared_gradient_, dot(gradient_, gradient_));
      if (!(squared_gradient_ < 1e-6 * before)) break;
    }
  }

  void restart() {
    project_gradient();
    direction_ = gradient_;
    scale(-1, direction_);
  }

  void turn(double momentum) {
    combine(std::array<Summand, 2>{{{momentum, direction_.data()}, {-1, gradient_.data()}}},
            direction_);
  }

  Objective& objective_;
  std::unique_ptr<Face> face_;
  std::vector<double> point_;
  /// These hold the face's coordinates only. The gradient is projected.
  std::vector<double> x_;
  std::vector<double> gradient_;
  std::vector<double> direction_;
  std::vector<double> image_;
  double squared_gradient_ = 0;
};

std::vector<double> displacement(const Objective& objective, ConstSpan x) {
  std::vector<double> d(x.begin(), x.end());
  add_scaled(-1, objective.point(), d);
  return d;
}

/// Where phi is not quadratic, its model may have promised more than it keeps.
void pull_back(Objective& objective, Span x) {
  const std::vector<double> d = displacement(objective, x);
  const std::function<double(double)> phi = objective.ray(d);
  if (phi(1) <= 1e-15 * std::abs(objective.value())) return;
  std::ranges::copy(objective.point(), x.begin());
  add_scaled(best_on_grid(phi, 0, 1), d, x);
}

/// Conjugate gradients shrink a face by one coordinate a step, which is too slow for a dense point
/// such as the barycenter. There, this tries one projected gradient step that drops many at once.
bool leap_to_smaller_face(Objective& objective, const Region& region) {
  const ConstSpan x = objective.point();
  const double large = std::max(100.0, 8 * std::sqrt(static_cast<double>(x.size())));
  if (static_cast<double>(objective.sparse_point().support().size()) < large) return false;
  const FaceDescent descent(objective, region);
  if (static_cast<double>(descent.size()) < large || descent.squared_gradient() == 0) return false;
  const double allowed = kDrift * largest_magnitude(x);
  double length = std::sqrt(dot(x, x) / descent.squared_gradient());
  Point trial(x.size());
  for (int attempt = 0; attempt < 6; ++attempt, length /= 3) {
    std::vector<double> y = descent.overshoot(length);
    region.repair(y);
    if (!(region.violation(y) <= allowed)) continue;
    trial.assign(y);
    if (region.abilities().face(trial)->coordinates().size() > descent.size() - descent.size() / 50)
      break;
    if (objective.ray(displacement(objective, y))(1) < 0) {
      objective.move_to(y);
      return true;
    }
  }
  return false;
}

/// It ends early when the time is up. When the watch is told to stop it gives false and leaves the
/// objective as it found it.
bool descend_on_face(Objective& objective, const Region& region, double tolerance, Watch& watch) {
  FaceDescent descent(objective, region);
  const double negligible = 1e-4 * tolerance * tolerance / static_cast<double>(descent.size() + 1);
  const double enough = std::max(kReduction * kReduction * descent.squared_gradient(), negligible);
  int steps = 0;
  for (; steps < kMostSteps && descent.squared_gradient() > enough && !watch.out_of_time();
       ++steps) {
    watch.tick();
    if (watch.told_to_stop()) return false;
    if (!descent.step()) break;
  }
  if (steps == 0) return true;
  std::vector<double> x = descent.take_point();
  if (!objective.abilities().quadratic) pull_back(objective, x);
  move_if_sound(objective, region, x);
  return true;
}

class FaceBoost final : public Boost {
 public:
  /// A descent that is stopped leaves no trace, and a resumed run does it again.
  bool descend(const BoostContext& at) override {
    RunContext& run = at.run;
    do {
      if (!run.pause()) return false;
    } while (!run.watch.out_of_time() && leap_to_smaller_face(run.objective, run.region));
    return descend_on_face(run.objective, run.region, run.tolerance, run.watch) || run.pause();
  }
};

const char* lacks_faces(const Variant& /*variant*/, const Traits& instance) {
  if (!instance.hessian) return "FACE needs the Hessian that a built-in family or a quadratic has";
  return reason_if(!instance.region.faces, "FACE needs one of the built-in polytopes");
}

}  // namespace

DcaOption face_boost() {
  return {
      {{"FACE", "boost: minimise the objective over the current face, by conjugate gradients", 0},
       cannot_carry_atoms,
       lacks_faces},
      make_boost<FaceBoost>};
}

}  // namespace dcsweep
