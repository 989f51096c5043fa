// Between the library's dense oracles and regions, in both directions.
#pragma once

#include "dcsweep/model.hpp"
#include "regions/region.hpp"

namespace dcsweep {

/// The region that a domain's own functions give.
std::unique_ptr<Region> make_oracle_region(Domain domain, std::size_t dimension);

/// A domain that calls this oracle, which must outlive it. If the oracle came from make_oracle(),
/// it can also tell what lies outside, and perhaps project.
Domain domain_of(const Oracle& oracle, std::size_t dimension);

}  // namespace dcsweep
