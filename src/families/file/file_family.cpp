// The family `file`: instances from files of arrays.
#include <fmt/format.h>

#include <utility>

#include "base/hash.hpp"
#include "families/last_read.hpp"
#include "families/study/study_instance.hpp"

namespace dcsweep {
namespace {

/// A file's x0 must lie in the file's own region; it need not suit one that a job chooses.
bool can_start_at_x0(const InstanceSpec& spec, const VectorData& data, const RegionChoice& region,
                     std::vector<std::string>& warnings) {
  if (data.x0.empty()) return false;
  const double violation = distance_outside(*region.make(view_of(spec, data.n)), data.x0);
  if (violation == 0) return true;
  const std::string problem = fmt::format("{}: x0 is not feasible: it lies outside {} by {:.3g}",
                                          spec.file.string(), region.signature(), violation);
  if (region.signature() == study_region({}, !data.c.empty()).signature())
    throw InputError(problem);
  warnings.push_back(problem + "; starting from a random vertex");
  return false;
}

InstanceInfo describe_array_file(const InstanceSpec& spec, const VectorData& data) {
  const bool hard = !data.c.empty();
  const RegionChoice region = study_region(spec, hard);
  InstanceInfo info = describe_study(spec, data.n, hard, region);
  info.warnings = data.warnings;
  if (can_start_at_x0(spec, data, region, info.warnings)) info.starts = {"x0", "random"};
  std::string hashes;
  for (const auto* part : {&data.A, &data.B, &data.a, &data.b, &data.c, &data.d, &data.x0}) {
    hashes += to_string(hash_numbers(*part));
  }
  info.name = spec.file.stem().string();
  info.content = fmt::format("file {} {}", to_string(hash_bytes(hashes)), region.signature());
  return info;
}

}  // namespace

Family file_family() {
  return {{{"file", "a quadratic or hard instance from an HDF5 file", 0}, false, true},
          [](const InstanceSpec& spec) {
            const auto read = [&] { return read_instance_file(spec.file); };
            return describe_array_file(spec, LastRead::recall(spec, read));
          },
          [](const InstanceSpec& spec) {
            VectorData data = read_instance_file(spec.file, Convexity::trust);
            InstanceInfo info = describe_array_file(spec, data);
            const RegionChoice region = study_region(spec, !data.c.empty());
            return make_study_instance(spec, std::move(info), std::move(data), region);
          }};
}

}  // namespace dcsweep
