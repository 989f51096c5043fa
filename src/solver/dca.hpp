// The DC algorithm.
#pragma once

#include <optional>

#include "dcsweep/solver.hpp"
#include "regions/region.hpp"
#include "solver/control.hpp"
#include "solver/objective.hpp"
#include "solver/variant.hpp"

namespace dcsweep {

struct DcaSettings {
  const Variant& variant;
  const Limits& limits;
  const Control& control;
  decltype(Options::callback) callback = nullptr;
};

/// Gives nothing if the control stopped the run. Else the objective is left linearized at the
/// summary's point, unless the run failed.
std::optional<Summary> run_dca(Objective& objective, Region& region, ConstSpan start,
                               const DcaSettings& settings);

}  // namespace dcsweep
