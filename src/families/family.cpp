#include "families/family.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace dcsweep {

const Family& family_of_files(const InstanceSpec& spec) {
  const bool is_pair = !spec.second_file.empty();
  std::vector<FileContent> contents = is_pair ? std::vector<FileContent>() : sniff(spec.file);
  // Scripts rely on `solve` taking for a QAP whatever text reads as one.
  if (!is_pair && contents.front() == FileContent::qap) contents.resize(1);
  std::vector<std::string> able;
  for (const Family* family : families().all()) {
    if (contents.size() == 1 && std::ranges::count(family->claims, contents[0]) > 0) return *family;
    if (is_pair ? family->takes_pairs : family->takes_files) able.push_back(family->name);
  }
  if (is_pair && able.size() == 1) return families().get(able[0]);
  std::vector<std::string> readings(contents.size());
  std::ranges::transform(contents, readings.begin(), [](FileContent one) { return describe(one); });
  throw InputError(fmt::format(
      "{}: this is {}; say with --family what problem it poses: one of {}", spec.file.string(),
      is_pair ? "one of a pair" : fmt::to_string(fmt::join(readings, " or ")),
      fmt::join(able, ", ")));
}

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
