// What names an instance, and what is known of it without building it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>
#include <vector>

#include "dcsweep/parameters.hpp"
#include "model/traits.hpp"

namespace dcsweep {

/// Names one instance: by `file` if that is set, else generated from `size` and `seed`.
struct InstanceSpec {
  std::string family;
  std::int64_t size = 0;
  std::uint64_t seed = 1;
  std::filesystem::path file;
  /// For a family that takes pairs of files.
  std::filesystem::path second_file;
  /// Those of the family that were given. A family itself sees all of them.
  Settings parameters;
  /// Empty for the family's own region.
  std::string region;
  Settings region_parameters;
  /// Whether to check that a user's family follows its seed, which builds further instances.
  bool check = true;
};

/// A rough cost of DCA's plain variants, for ordering tasks.
struct Workload {
  double step_seconds = 1e-6;
  double iterations = 100;
  double steps = 1000;
};

/// Nothing here depends on the seed.
struct InstanceInfo {
  /// The file's stem, or family and size as in "quadratic-100".
  std::string name;
  std::int64_t n = 0;
  /// With the seed, decides the data and the region; holds no path and no formatting.
  std::string content;
  /// Not empty if the release 69b60ca could be wrong on the objective. It then ends `content`,
  /// after the mark of families/correction.hpp.
  std::string correction;
  /// Whether the seed changes the data. If not, one built instance serves every seed.
  bool seeded = false;
  /// The starts that the instance accepts, the default first.
  std::vector<std::string> starts;
  /// The region's name, such as "simplex" or "birkhoff".
  std::string region;
  /// The region as it is registered, with the parameters that hold for every seed. The name is
  /// empty if the region is part of the data, or the family knows no other.
  struct NamedRegion {
    std::string name;
    Settings parameters;
    /// Whether a user's model chose it, which may choose otherwise for another seed.
    bool by_model = false;
  } named_region;
  /// As the columns `instance_settings` and `versions` have them. Only inspect() fills them.
  std::string settings, versions;
  Traits traits;
  /// Whether the problem's own value is to be as large as possible.
  bool maximises = false;
  /// What its discrete answer lists, such as kPermutation or "clique"; empty if it has none.
  std::string answer;
  double best_known = std::numeric_limits<double>::quiet_NaN();
  /// No answer has a better value than this; NaN if no such bound is known.
  double bound = std::numeric_limits<double>::quiet_NaN();
  /// An estimate of the peak memory of one task.
  double bytes = 0;
  Workload workload;
  std::vector<std::string> warnings;
};

/// Zero-based, with X[i][p[i]] = 1.
constexpr const char* kPermutation = "permutation";

}  // namespace dcsweep
