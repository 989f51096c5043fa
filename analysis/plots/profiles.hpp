// Performance and data profiles of a comparison.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/comparison.hpp"
#include "analysis/output/figure.hpp"
#include "analysis/statistics.hpp"

namespace dcsweep::analysis {

/// One for each variant; empty for another solver that lacks the metric.
using Profiles = std::vector<std::vector<Step>>;

/// The modified profile counts every run that did not fail as solved at its last iteration.
Profiles compute_profiles(const Comparison& comparison, std::size_t metric, bool modified);

/// The fraction of all problems that a variant solved at no more than each cost.
Profiles compute_data_profiles(const Comparison& comparison, std::size_t metric);

/// `across` is the key of the steps' column.
std::string profiles_csv(const Comparison& comparison, const Profiles& profiles,
                         std::string_view across = "ratio");

Panel profiles_panel(const Profiles& profiles, std::size_t metric, bool modified);
Panel data_profiles_panel(const Profiles& profiles, std::size_t metric);

}  // namespace dcsweep::analysis
