// The study's vector instances, generated or read: two quadratics, and for `hard` two terms more.
#pragma once

#include "families/family.hpp"
#include "formats/instance_file.hpp"

namespace dcsweep {

/// The spec's region, or else the study's for such an instance.
RegionChoice study_region(const InstanceSpec& spec, bool hard);

/// All but the name and the content.
InstanceInfo describe_study(const InstanceSpec& spec, std::int64_t n, bool hard,
                            const RegionChoice& region);

std::unique_ptr<Instance> make_study_instance(const InstanceSpec& spec, InstanceInfo info,
                                              VectorData data, const RegionChoice& region);

}  // namespace dcsweep
