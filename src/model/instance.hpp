// What a family provides.
#pragma once

#include <functional>

#include "dcsweep/solver.hpp"
#include "families/catalog.hpp"
#include "regions/registry.hpp"
#include "model/objective.hpp"

namespace dcsweep {

struct QapData;

/// Phi and its gradient by the textbook's formulas, each beside the size of the terms that it sums.
struct Evaluation {
  double value = 0;
  double value_size = 0;
  std::vector<double> gradient;
  std::vector<double> gradient_sizes;
};

class Instance {
 public:
  explicit Instance(InstanceInfo info) : info_(std::move(info)) {}
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  virtual ~Instance() = default;

  const InstanceInfo& info() const { return info_; }

  virtual std::size_t dimension() const = 0;
  virtual std::unique_ptr<Region> region() const = 0;
  /// `name` is one of InstanceInfo::starts.
  virtual std::vector<double> start(const std::string& name, std::uint64_t seed) const = 0;

  /// f and g by their textbook formulas. They refer to this instance.
  virtual Function f() const = 0;
  virtual Function g() const = 0;

  /// By default from f() and g().
  virtual Evaluation evaluate(ConstSpan x) const;

  /// By default the plain objective of f() and g().
  virtual std::unique_ptr<Objective> objective(const Variant& variant) const;

  /// Null unless this is a QAP.
  virtual const QapData* qap() const { return nullptr; }

 private:
  InstanceInfo info_;
};

/// The region that the spec names, else `own` with `own_parameters`; the spec's parameters win.
RegionChoice choose_region(const InstanceSpec& spec, const std::string& own,
                           const Parameters& own_parameters = {});

/// The oracle's answer to a random direction.
std::vector<double> random_vertex(Region& region, std::size_t dimension, std::uint64_t seed);

/// Throws InputError unless least <= spec.size <= most.
void check_size(const InstanceSpec& spec, std::int64_t least, std::int64_t most);

struct Family {
  FamilyInfo info;
  std::function<InstanceInfo(const InstanceSpec&)> inspect;
  std::function<std::shared_ptr<const Instance>(const InstanceSpec&)> build;
  /// Empty if the family has no file format.
  std::function<void(const InstanceSpec&, const std::filesystem::path&)> write;
};

std::vector<Family>& families();

Family quadratic_family();
Family hard_family();
Family file_family();
Family qap_family();

}  // namespace dcsweep
