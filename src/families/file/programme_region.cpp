#include "families/file/programme_region.hpp"

#include <fmt/format.h>

#include <limits>

#include "families/study/study_instance.hpp"
#include "formats/text/input_file.hpp"

namespace dcsweep {
namespace {

LinearConstraints constraints_of(const QuadraticProgramme& programme) {
  constexpr double kNoLimit = std::numeric_limits<double>::infinity();
  LinearConstraints constraints;
  constraints.lower = programme.lower;
  constraints.upper = programme.upper;
  constraints.lower.resize(programme.n, -kNoLimit);
  constraints.upper.resize(programme.n, kNoLimit);
  const auto add_rows = [&](const CsrMatrix& rows, ConstSpan sides, bool equal) {
    for (int i = 0; i < rows.rows; ++i) {
      for (int k = rows.starts[i]; k < rows.starts[i + 1]; ++k) {
        constraints.add_entry(rows.indices[k], rows.values[k]);
      }
      constraints.end_row(equal ? sides[i] : -kNoLimit, sides[i]);
    }
  };
  add_rows(programme.A_eq, programme.b_eq, true);
  add_rows(programme.A_ub, programme.b_ub, false);
  return constraints;
}

ConstrainedRegion named_region(const InstanceSpec& spec, int n, const RegionChoice& choice) {
  RegionMaker make = [choice, view = view_of(spec, n)] { return choice.make(view); };
  return {choice.name(), choice.signature(), make()->features(), make};
}

/// A bare `box` or `polytope` is the file's own, if its constraints are of that kind.
bool asks_for_constraints(const InstanceSpec& spec, const QuadraticProgramme& programme) {
  if (!spec.region_parameters.empty()) return false;
  if (spec.region.empty() || bare_name(spec.region) == "polytope") return true;
  return bare_name(spec.region) == "box" && programme.b_eq.empty() && programme.b_ub.empty() &&
         !programme.lower.empty() && !programme.upper.empty();
}

}  // namespace

ProgrammeRegion programme_region(const InstanceSpec& spec, const QuadraticProgramme& programme,
                                 bool hard, std::vector<std::string>& warnings) {
  if (!programme.has_constraints()) {
    const RegionChoice choice = study_region(spec, hard);
    return {named_region(spec, programme.n, choice),
            choice.signature() == study_region({}, hard).signature(),
            {choice.name(), choice.parameters()}};
  }
  if (asks_for_constraints(spec, programme)) {
    return {naming_file(spec.file, [&] { return region_of(constraints_of(programme)); }), true};
  }
  if (spec.region.empty()) {
    throw InputError(spec.file.string() +
                     ": its region is its own constraints, which take no parameters; to replace "
                     "them, name a region");
  }
  const RegionChoice choice(spec.region, spec.region_parameters);
  warnings.push_back(fmt::format("{}: its own constraints are replaced by {}", spec.file.string(),
                                 choice.signature()));
  return {named_region(spec, programme.n, choice), false, {choice.name(), choice.parameters()}};
}

}  // namespace dcsweep
