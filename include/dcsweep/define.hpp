// Your own families, regions, metrics and methods. Define them, then call dcsweep::main() or
// minimize(). The structs here may gain fields: fill them by name.
//
// dcsweep cannot see into your code, so each has a version, which is part of the id of every task
// that uses it: raise it when the results would change. Every function here throws InputError if a
// part is missing or the name is taken. A name that dcsweep took after its first release is free,
// and yours then stands in its place.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "dcsweep/model.hpp"

namespace dcsweep {

struct FamilyType {
  std::string name;
  std::string description = {};
  int version = 1;
  /// What a job may set under `parameters`.
  std::vector<Parameter> parameters = {};
  /// For a job's `sizes`. It must give the same model for the same arguments. It is also called
  /// once for each size while a job is read, to learn which variants suit it.
  std::function<Model(std::size_t size, std::uint64_t seed, const Settings&)> generate = nullptr;
  /// For a job's `files`. One of the two may be empty.
  std::function<Model(const std::filesystem::path& file, const Settings&)> read = nullptr;
  /// In place of `read`, if the job's `seeds` decide something, such as a split of the data.
  std::function<Model(const std::filesystem::path& file, std::uint64_t seed, const Settings&)>
      read_seeded = nullptr;
};

void define_family(FamilyType family);

/// What a region or a metric sees of an instance.
struct InstanceView {
  std::size_t dimension = 0;
  std::string family = {};
  /// Both are zero for an instance that was read from `file`, but `read_seeded` has a seed.
  std::size_t size = 0;
  std::uint64_t seed = 0;
  std::filesystem::path file = {};
  /// The family's.
  Settings parameters = {};
  /// Model::data; null for a built-in family.
  std::shared_ptr<const Arrays> data = nullptr;
  /// Model::shape.
  std::vector<std::size_t> shape = {};
};

struct RegionType {
  std::string name;
  std::string description = {};
  int version = 1;
  std::vector<Parameter> parameters = {};
  /// Called for each run, to give an oracle and optionally `violation` and `project`. A resumed run
  /// repeats an unbroken one only if their answers depend on nothing but their arguments.
  std::function<Domain(const InstanceView&, const Settings&)> make = nullptr;
};

void define_region(RegionType region);

/// A measure of the final point for families that are not your own; for those, see Model::metrics.
struct MetricType {
  std::string name;
  std::string description = {};
  int version = 1;
  /// Those that it applies to; empty for all.
  std::vector<std::string> families = {};
  std::function<double(const InstanceView&, std::span<const double> x)> measure = nullptr;
};

void define_metric(MetricType metric);

/// What a method sees of a run, where phi = f - g.
class Iterate {
 public:
  virtual std::span<const double> point() const = 0;
  /// phi at the point, and its gradient, in which g's part may be a subgradient.
  virtual double objective() const = 0;
  virtual std::span<const double> gradient() const = 0;
  /// phi(y) - phi(point).
  virtual double change_to(std::span<const double> y) = 0;
  /// The two parts alone, without the family's fast path.
  virtual const Function& f() const = 0;
  virtual const Function& g() const = 0;

  /// A vertex that minimises <direction, .>. Each call counts as one of the run's `lmo_calls`.
  virtual std::vector<double> vertex(std::span<const double> direction) = 0;
  /// Replaces y by the nearest point of the region; see MethodType::projects.
  virtual void project(std::span<double> y) = 0;

  /// A step may move any number of times, and must end inside the region.
  virtual void move_to(std::span<const double> y) = 0;

  /// The steps that came before this one.
  virtual std::int64_t iteration() const = 0;
  virtual const Settings& parameters() const = 0;
  /// For all that a method keeps between steps, since checkpoints hold it. Empty at first.
  virtual Arrays& memory() = 0;

 protected:
  ~Iterate() = default;
};

/// dcsweep keeps the clock, the trace and the checkpoints, and stops on stationarity.
struct MethodType {
  /// Letters and digits. It is the variant's name, as in NAME or NAME(rate=0.5).
  std::string name;
  std::string description = {};
  int version = 1;
  std::vector<Parameter> parameters = {};
  /// If so, it is refused for a region that has no projection.
  bool projects = false;
  /// One iteration.
  std::function<void(Iterate&)> step = nullptr;
};

void define_method(MethodType method);

}  // namespace dcsweep
