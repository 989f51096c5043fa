// One instance: all that a method and the driver know of a problem.
#pragma once

#include <functional>
#include <map>
#include <memory>

#include "dcsweep/model.hpp"
#include "model/description.hpp"
#include "model/discrete.hpp"
#include "model/evaluation.hpp"
#include "model/objective.hpp"
#include "model/remark.hpp"
#include "regions/region.hpp"

namespace dcsweep {

/// Immutable once built, and shared by all of its runs.
class Instance {
 public:
  using Metrics = decltype(Model::metrics);

  explicit Instance(InstanceInfo info) : info_(std::move(info)) {}
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  virtual ~Instance() = default;

  const InstanceInfo& info() const { return info_; }
  const Metrics& metrics() const { return metrics_; }
  /// What is wrong with the way that it was made, for each of its tasks to report.
  const std::vector<Remark>& remarks() const { return remarks_; }
  /// For the catalog, which adds what is common to all families.
  InstanceInfo& info() { return info_; }
  Metrics& metrics() { return metrics_; }
  std::vector<Remark>& remarks() { return remarks_; }

  virtual std::size_t dimension() const = 0;
  virtual std::unique_ptr<Region> region() const = 0;
  /// `name` is one of InstanceInfo::starts, or "random".
  virtual std::vector<double> start(const std::string& name, std::uint64_t seed) const = 0;

  /// f and g by their textbook formulas. They refer to this instance.
  virtual Function f() const = 0;
  virtual Function g() const = 0;
  /// From the data as they were given, and not from a split that was made of them.
  virtual Evaluation evaluate(ConstSpan x) const = 0;

  virtual std::unique_ptr<Objective> objective(Split split) const = 0;

  /// An L for which L |x|^2 / 2 - phi is convex on the region; NaN if none is known. By default
  /// from the Hessian of a quadratic phi.
  virtual double smoothness() const;

  /// Null if the point itself is the answer.
  virtual const Discrete* discrete() const { return nullptr; }
  /// Model::data, if it has any.
  virtual std::shared_ptr<const Arrays> data() const { return nullptr; }

 private:
  InstanceInfo info_;
  Metrics metrics_;
  std::vector<Remark> remarks_;
};

/// The oracle's answer to a random direction.
std::vector<double> random_vertex(Region& region, std::size_t dimension, std::uint64_t seed);

/// At least the largest eigenvalue of the model's Hessian, and at least zero.
double curvature_bound(Objective& objective);

}  // namespace dcsweep
