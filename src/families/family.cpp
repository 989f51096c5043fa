#include "families/family.hpp"

#include <fmt/format.h>

namespace dcsweep {

InstanceView view_of(const InstanceSpec& spec, std::size_t dimension) {
  const bool is_generated = spec.file.empty();
  return {dimension,
          spec.family,
          is_generated ? static_cast<std::size_t>(spec.size) : 0,
          is_generated ? spec.seed : 0,
          spec.file,
          spec.parameters};
}

RegionChoice choose_region(const InstanceSpec& spec, const std::string& own,
                           const Settings& own_parameters) {
  const bool is_own =
      spec.region.empty() || region_kinds().find(spec.region) == region_kinds().find(own);
  RegionChoice choice(is_own ? own : spec.region, is_own ? own_parameters : Settings());
  if (!spec.region_parameters.empty()) choice.set(spec.region_parameters);
  return choice;
}

void check_size(const InstanceSpec& spec, std::int64_t least, std::int64_t most) {
  if (spec.size < least || spec.size > most) {
    throw InputError(fmt::format("the size of a {} instance must be from {} to {}, not {}",
                                 spec.family, least, most, spec.size));
  }
}

}  // namespace dcsweep
