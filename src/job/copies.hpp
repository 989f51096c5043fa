// Seeds that change nothing, and so only cost time.
#pragma once

#include "job/instance_set.hpp"

namespace dcsweep {

/// For the set that was added last, whose instances begin at `first`.
void warn_of_copies(const InstanceSet& set, std::size_t first, Job& job);

}  // namespace dcsweep
