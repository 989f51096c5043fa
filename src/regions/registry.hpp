// Regions by name, as a job chooses them.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "base/registry.hpp"
#include "dcsweep/define.hpp"
#include "regions/region.hpp"

namespace dcsweep {

struct RegionKind : Definition {
  /// Gets every parameter. Throws InputError if they do not suit each other or the instance.
  std::function<std::unique_ptr<Region>(const InstanceView&, const Settings&)> make;
};

Registry<RegionKind>& region_kinds();

/// A kind of region with all of its parameters.
class RegionChoice {
 public:
  /// Throws InputError for an unknown name or parameter, or a value that is out of range.
  RegionChoice(const std::string& name, const Settings& given);

  void set(const Settings& given);

  const std::string& name() const { return kind_->name; }
  const Settings& parameters() const { return parameters_; }
  /// For a task's id, as in "k-sparse(k=10,tau=10)". An empty word is left out, so that a region
  /// can gain such a parameter and keep its ids.
  std::string signature() const;

  std::unique_ptr<Region> make(const InstanceView& view) const {
    return kind_->make(view, parameters_);
  }
  std::unique_ptr<Region> make(std::size_t dimension) const {
    return make(InstanceView{dimension});
  }

 private:
  const RegionKind* kind_;
  Settings parameters_;
};

}  // namespace dcsweep
