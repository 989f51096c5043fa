// Performance profiles of a comparison.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"
#include "analysis/output/figure.hpp"
#include "analysis/statistics.hpp"

namespace dcsweep::analysis {

/// One for each variant.
using Profiles = std::vector<std::vector<Step>>;

/// The modified profile counts every run that did not fail as solved at its last iteration.
Profiles compute_profiles(const Comparison& comparison, std::size_t metric, bool modified);

std::string profiles_csv(const Comparison& comparison, const Profiles& profiles);

Panel profiles_panel(const Profiles& profiles, std::size_t metric, bool modified);

}  // namespace dcsweep::analysis
