// The `parameters` and `region` of an [[instances]] table: what varies the instance itself.
#pragma once

#include <functional>
#include <vector>

#include "job/entry.hpp"
#include "job/job.hpp"
#include "job/paths.hpp"

namespace dcsweep {

class InstanceGrid {
 public:
  /// Checks the family's parameters; a region's can be checked only beside an instance.
  InstanceGrid(const Entry& table, const FamilyInfo& family, PathResolver& paths);

  [[nodiscard]] double size() const;

  /// Adds the source at each point to the instances of the job's last set, and to what it sweeps.
  void expand(const InstanceSpec& source,
              const std::function<InstanceInfo(const InstanceSpec&)>& inspect, Job& job) const;

 private:
  Grid parameters_;
  /// One for each item of `region`, with the region's name under the key "name".
  std::vector<Grid> regions_;
  /// The absolute path of each region's `file`, by what the job wrote.
  std::map<std::string, std::string> files_;
};

}  // namespace dcsweep
