// The families as the job, the sweep and the commands see them.
#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "base/definition.hpp"
#include "driver/task.hpp"
#include "families/correction.hpp"

namespace dcsweep {

struct FamilyInfo : Definition {
  bool takes_sizes = false;
  bool takes_files = false;
  bool takes_pairs = false;
};

std::vector<FamilyInfo> family_names();

/// Reads and checks the file, if any, and the size, parameters and region. Throws InputError.
InstanceInfo inspect(const InstanceSpec& spec);

/// Throws InputError.
std::shared_ptr<const Instance> build(const InstanceSpec& spec);

/// The InstanceInfo::content of what was built: it differs if the file changed since inspect().
const std::string& content_of(const Instance& instance);

/// Writes a generated instance for other solvers, in its family's usual format.
void write_instance(const InstanceSpec& spec, const std::filesystem::path& path);

}  // namespace dcsweep
