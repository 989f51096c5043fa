// Regions by name, as a job chooses them.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "dcsweep/extend.hpp"
#include "regions/region.hpp"

namespace dcsweep {

struct RegionKind {
  std::string name;
  std::string description;
  Parameters defaults;
  /// Gets every parameter. Throws InputError for a value that is out of range.
  std::function<std::unique_ptr<Region>(std::size_t dimension, const Parameters&)> make;
};

std::vector<RegionKind>& region_kinds();

/// A kind of region with all of its parameters.
class RegionChoice {
 public:
  /// Throws InputError for an unknown name or parameter.
  RegionChoice(const std::string& name, const Parameters& given);

  void set(const Parameters& given);

  const std::string& name() const { return name_; }
  /// As in "k-sparse(k=10,tau=10)".
  std::string signature() const;
  std::unique_ptr<Region> make(std::size_t dimension) const {
    return make_(dimension, parameters_);
  }

 private:
  std::string name_;
  Parameters parameters_;
  decltype(RegionKind::make) make_;
};

}  // namespace dcsweep
