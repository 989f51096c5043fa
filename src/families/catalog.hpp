// The families as the job, the sweep and the commands see them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dcsweep/run.hpp"
#include "methods/control.hpp"
#include "methods/variant.hpp"

namespace dcsweep {

/// Names one instance: by `file` if that is set, else generated from `size` and `seed`.
struct InstanceSpec {
  std::string family;
  std::int64_t size = 0;
  std::uint64_t seed = 1;
  std::filesystem::path file;
  /// Empty for the family's own region.
  std::string region;
  std::map<std::string, double> region_parameters;
};

/// What is known without building an instance. Nothing here depends on the seed.
struct InstanceInfo {
  /// The file's stem, or family and size as in "quadratic-100".
  std::string name;
  std::int64_t n = 0;
  /// With the seed, decides the data and the region; holds no path and no formatting.
  std::string content;
  /// Whether the seed changes the data. If not, one built instance serves every seed.
  bool seeded = false;
  /// The starts that the instance accepts, the default first.
  std::vector<std::string> starts;
  /// The region's name, such as "simplex" or "birkhoff".
  std::string region;
  RegionFeatures region_features;
  bool is_qap = false;
  bool quadratic = false;
  bool has_hessian = false;
  double best_known = std::numeric_limits<double>::quiet_NaN();
  /// An estimate of the peak memory of one task.
  double bytes = 0;
  std::vector<std::string> warnings;
};

struct FamilyInfo {
  std::string name;
  std::string description;
  bool takes_sizes = false;
  bool takes_files = false;
};

std::vector<FamilyInfo> family_names();
std::vector<Described> region_names();

/// Reads and checks the file, if any, and the size and region. Throws InputError.
InstanceInfo inspect(const InstanceSpec& spec);

/// Throws InputError with the reason if the variant cannot run on such an instance.
void check_variant(const InstanceInfo& info, const Variant& variant);

/// A rough time for one task, good for ordering tasks; callers calibrate it for a forecast.
double expected_seconds(const InstanceInfo& info, const Variant& variant, const Limits& limits);

class Instance;

/// Immutable once built, and shared by all of its variants. Throws InputError.
std::shared_ptr<const Instance> build(const InstanceSpec& spec);

/// The InstanceInfo::content of what was built: it differs if the file changed since inspect().
const std::string& content_of(const Instance& instance);

/// Writes a generated instance for other solvers: QAPLIB text for `qap`, else HDF5 with `x0`.
void write_instance(const InstanceSpec& spec, const std::filesystem::path& path);

struct RunSettings {
  Variant variant;
  Limits limits;
  /// One of InstanceInfo::starts.
  std::string start;
  std::uint64_t seed = 1;
  /// TBB threads. The answer does not depend on it.
  int threads = 1;
  /// Whether a user's functions, oracle and start are checked first. The same holds.
  bool check = true;
};

struct Outcome {
  Summary summary;
  /// The signature of the variant that ran; it differs from the one asked for if that is a default.
  std::string algorithm;
  /// QAP only; zero-based, with X[i][permutation[i]] = 1.
  std::vector<int> permutation;
  std::vector<int> polished_permutation;
  double qap_cost = std::numeric_limits<double>::quiet_NaN();
  double polished_cost = std::numeric_limits<double>::quiet_NaN();
};

/// Solves, then rounds. Gives nothing if `control` stopped the run. An exception or a non-finite
/// value in the solve comes back as a `failed` summary.
std::optional<Outcome> run_task(const Instance& instance, const RunSettings& settings,
                                const Control& control = {});

/// An answer recomputed from scratch, with none of the solver's running quantities.
struct Recomputed {
  /// The largest violation of the region's constraints; NaN if the region cannot tell.
  double infeasibility = 0;
  double objective = 0;
  double stationarity = 0;
  /// The sizes of the terms that they sum, against which their rounding is judged.
  double scale = 0;
  double stationarity_scale = 0;
};

/// A lower bound on the DC gap at a point, for the variant's split: what one exact step gains.
double least_dc_gap(const Instance& instance, const Variant& variant,
                    std::span<const double> point);

/// Throws InputError if the point has the wrong length.
Recomputed recompute(const Instance& instance, std::span<const double> point);

/// Throws InputError if this is no QAP or that is no permutation of its size.
double permutation_cost(const Instance& instance, std::span<const int> permutation);

}  // namespace dcsweep
