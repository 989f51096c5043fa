// What a family provides, and what most of them need.
#pragma once

#include <functional>

#include "base/registry.hpp"
#include "families/catalog.hpp"
#include "formats/sniff.hpp"
#include "model/instance.hpp"
#include "regions/registry.hpp"

namespace dcsweep {

/// The specs that these get have every parameter. The catalog adds the parameters and the version
/// to InstanceInfo::content.
struct Family : FamilyInfo {
  std::function<InstanceInfo(const InstanceSpec&)> inspect;
  std::function<std::unique_ptr<Instance>(const InstanceSpec&)> build;
  /// Empty if the family has no file format.
  std::function<void(const InstanceSpec&, const std::filesystem::path&)> write = nullptr;
  /// What `solve` takes for an instance of this family without being told.
  std::vector<FileContent> claims = {};
  /// That of a user's family, which puts it into the content itself.
  int users_version = 0;
  /// Whether an instance from a file gets the task's seed. If the family also has a parameter
  /// `seed`, a job that sets that gets it instead.
  bool reads_with_seed = false;
};

Registry<Family>& families();

/// Told from the spec's files. Throws InputError, with the choices, unless that is certain.
const Family& family_of_files(const InstanceSpec& spec);

InstanceView view_of(const InstanceSpec& spec, std::size_t dimension);

/// The region that the spec names, else `own` with `own_parameters`; the spec's parameters win.
RegionChoice choose_region(const InstanceSpec& spec, const std::string& own,
                           const Settings& own_parameters = {});

/// Throws InputError unless least <= spec.size <= most.
void check_size(const InstanceSpec& spec, std::int64_t least, std::int64_t most);

}  // namespace dcsweep
