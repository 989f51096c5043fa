// The [slurm] table of a job file.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace dcsweep {

struct SlurmSettings {
  /// sbatch's long options without the dashes; a switch has an empty value.
  std::map<std::string, std::string> options;
  /// Shell lines that run before the sweep, such as `module load`.
  std::vector<std::string> setup;
  /// The shell words that start the ranks; empty to detect them.
  std::string launcher;
  /// Seconds before the time limit at which the sweep saves and stops.
  std::optional<double> margin;
  /// Seconds without a sign of life after which a worker or the master is given up.
  double silence = 60;
  std::int64_t max_rounds = 20;
};

struct Entry;

/// Throws InputError.
SlurmSettings read_slurm_settings(const Entry& table, std::vector<std::string>& warnings);

}  // namespace dcsweep
