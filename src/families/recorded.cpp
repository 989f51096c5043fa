#include "families/recorded.hpp"

#include "base/settings_text.hpp"
#include "base/versions.hpp"
#include "families/user/metrics.hpp"
#include "regions/region_file.hpp"

namespace dcsweep {
namespace {

void record_region(const InstanceSpec& spec, const InstanceInfo::NamedRegion& region,
                   Settings& settings) {
  const bool from_job = !spec.region.empty() || !spec.region_parameters.empty();
  // The region that comes with a file is part of the instance, like its matrix.
  if (!spec.file.empty() && (!from_job || region.name.empty())) {
    settings[kRegionKey] = kOwnRegion;
    return;
  }
  if (region.name.empty() && !region.by_model) return;
  settings[kRegionKey] = region.by_model ? kOwnRegion : region.name;
  for (const auto& setting : region.parameters) {
    if (setting.second == Value("")) continue;
    settings[versions::key(kRegionKey, setting.first)] =
        is_file(setting) ? Value(to_string(file_content(setting.second))) : setting.second;
  }
}

}  // namespace

void record_parameters(const Definition& family, const Settings& parameters, Settings& settings) {
  for (const auto& [name, value] : parameters) {
    const bool is_open = value == Value("auto") || value == Value("");
    if (is_open && family.source == Definition::Source::built_in) continue;
    settings[versions::key("family", name)] = value;
  }
}

void record_definitions(const Family& family, const InstanceSpec& spec, InstanceInfo& info) {
  Settings settings, used;
  record_parameters(family, spec.parameters, settings);
  record_region(spec, info.named_region, settings);
  versions::add("family", family, used);
  if (family.source == Definition::Source::user) {
    used[versions::key("family", family.name)] = versions::of_user(family.users_version);
  }
  if (!info.named_region.name.empty()) {
    versions::add("region", region_kinds().get(info.named_region.name), used);
  }
  for (const MetricKind* metric : metrics_of(family.name)) versions::add("metric", *metric, used);
  info.settings = settings_text(settings);
  info.versions = settings_text(used);
  info.named_region = {};
}

}  // namespace dcsweep
