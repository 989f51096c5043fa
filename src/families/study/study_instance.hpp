// The study's vector instances, generated or read: two quadratics, and for `hard` two terms more.
#pragma once

#include "families/family.hpp"
#include "formats/programmes/instance_file.hpp"
#include "terms/quadratic.hpp"

namespace dcsweep {

/// The spec's region, or else the study's for such an instance.
RegionChoice study_region(const InstanceSpec& spec, bool hard);

/// For dense matrices: all but the name, the content and the region's name.
InstanceInfo describe_study(std::int64_t n, bool hard, const RegionFeatures& region);

/// Of `rest`, this takes c, d and x0.
std::unique_ptr<Instance> make_study_instance(InstanceInfo info, QuadraticPair quadratics,
                                              VectorData rest, RegionMaker region);

}  // namespace dcsweep
