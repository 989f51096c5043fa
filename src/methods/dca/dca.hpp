// The DC algorithm.
#pragma once

#include <optional>

#include "dcsweep/solver.hpp"
#include "regions/region.hpp"
#include "model/checks/survey.hpp"
#include "methods/control.hpp"
#include "model/objective.hpp"
#include "methods/variant.hpp"

namespace dcsweep {

struct DcaSettings {
  const Variant& variant;
  const Limits& limits;
  const Control& control;
  decltype(Options::callback) callback = nullptr;
  /// For looking into a user's functions, oracle and start; empty to trust them.
  RegionMaker spare_region = nullptr;
  /// Whether to check them before the run. A run that contradicts itself fails either way.
  bool check = true;
};

/// Gives nothing if the control stopped the run. Else the objective is left linearized at the
/// summary's point, unless the run failed.
std::optional<Summary> run_dca(Objective& objective, Region& region, ConstSpan start,
                               const DcaSettings& settings);

}  // namespace dcsweep
