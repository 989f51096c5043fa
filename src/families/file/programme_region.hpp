// The region of a programme from a file.
#pragma once

#include "formats/programmes/programme_file.hpp"
#include "model/description.hpp"
#include "regions/constraints.hpp"

namespace dcsweep {

struct ProgrammeRegion : ConstrainedRegion {
  /// False if the spec chose another than the file's.
  bool is_own = true;
  /// Without a name for the programme's own constraints.
  InstanceInfo::NamedRegion named = {};
};

/// The spec's region, else that of the programme's constraints, else the study's. Throws
/// InputError.
ProgrammeRegion programme_region(const InstanceSpec& spec, const QuadraticProgramme& programme,
                                 bool hard, std::vector<std::string>& warnings);

}  // namespace dcsweep
