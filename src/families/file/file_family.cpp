// The family `file`: a quadratic programme with linear constraints, or one of the study's
// instances.
#include <fmt/format.h>

#include <utility>

#include "families/common/file_parameters.hpp"
#include "families/common/relaxation.hpp"
#include "families/file/programme_objective.hpp"
#include "families/file/programme_region.hpp"
#include "families/last_read.hpp"
#include "families/study/study_instance.hpp"
#include "formats/sniff.hpp"

namespace dcsweep {
namespace {

/// A file's x0 must lie in the file's own region; it need not suit one that a job chooses.
bool can_start_at_x0(const InstanceSpec& spec, ConstSpan x0, const ProgrammeRegion& region,
                     std::vector<std::string>& warnings) {
  if (x0.empty()) return false;
  const double violation = distance_outside(*region.make(), x0);
  if (violation == 0) return true;
  const std::string problem = fmt::format("{}: x0 is not feasible: it lies outside {} by {:.3g}",
                                          spec.file.string(), region.signature, violation);
  if (region.is_own) throw InputError(problem);
  warnings.push_back(problem + "; starting from a random vertex");
  return false;
}

struct LoadedProgramme {
  InstanceInfo info;
  ProgrammeObjective objective;
  RegionMaker region;
};

LoadedProgramme load_programme(const InstanceSpec& spec, Convexity convexity) {
  auto [programme, objective] = LastRead::recall(spec, [&] {
    QuadraticProgramme read = read_programme(spec.file, file_options_of(spec), convexity);
    ProgrammeObjective taken(read);
    return std::pair(std::move(read), std::move(taken));
  });
  const bool hard = !objective.rest().c.empty();
  ProgrammeRegion region = programme_region(spec, programme, hard, objective.rest().warnings);
  InstanceInfo info = describe_study(programme.n, hard, region.features);
  info.maximises = programme.maximise;
  if (!objective.is_dense()) {
    info.traits.exchanges = false;
    estimate_sparse_costs(objective.entries(), info);
    // Descent on a face reaches one bound in each pass over the variables.
    if (region.name == "box") info.traits.automatic = "PDCAE";
  }
  info.name = instance_name(spec.file);
  info.region =
      region.is_own && programme.has_constraints() ? "its own " + region.name : region.name;
  info.named_region = region.named;
  info.content = fmt::format("file {} {}", objective.hash(), region.signature);
  info.correction = objective.correction();
  info.warnings = objective.rest().warnings;
  if (can_start_at_x0(spec, objective.rest().x0, region, info.warnings)) {
    info.starts = {"x0", "random"};
  } else {
    objective.rest().x0.clear();
  }
  return {std::move(info), std::move(objective), std::move(region.make)};
}

}  // namespace

Family file_family() {
  return {{{"file", "a quadratic programme with linear constraints, or a hard instance", 0,
            with_file_parameters({}, kProgrammeReader)},
           false,
           true},
          [](const InstanceSpec& spec) { return load_programme(spec, Convexity::check).info; },
          [](const InstanceSpec& spec) {
            LoadedProgramme loaded = load_programme(spec, Convexity::trust);
            QuadraticPair pair = loaded.objective.take_pair();
            return make_study_instance(std::move(loaded.info), std::move(pair),
                                       std::move(loaded.objective.rest()),
                                       std::move(loaded.region));
          },
          nullptr,
          {FileContent::programme, FileContent::matrix}};
}

}  // namespace dcsweep
