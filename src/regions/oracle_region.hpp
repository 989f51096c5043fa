// Between the library's dense oracles and regions, in both directions.
#pragma once

#include "dcsweep/solver.hpp"
#include "regions/region.hpp"

namespace dcsweep {

/// `violation` may be empty.
std::unique_ptr<Region> make_oracle_region(Oracle oracle, std::size_t dimension,
                                           std::function<double(ConstSpan)> violation = {});

/// A new region of the kind that make_oracle() took this oracle from, else one that calls it.
std::unique_ptr<Region> region_behind(const Oracle& oracle, std::size_t dimension);

}  // namespace dcsweep
