// The one place that writes a batch script, and quotes every value in it.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "job/job.hpp"

namespace dcsweep::cli {

/// The script holds the job's text, so later edits to the job file do not reach it.
/// `sbatch_arguments` go on sbatch's command line, and the script keeps them for a successor.
/// Throws InputError.
std::string batch_script(const Job& job, const std::filesystem::path& program,
                         const std::vector<std::string>& sbatch_arguments);

/// What sbatch must not find in its environment, if the script is to run as it is written.
std::vector<std::string> variables_kept_from_sbatch(const Job& job);

/// The value of --clusters; empty if there is none.
std::string clusters_asked(const Job& job, const std::vector<std::string>& sbatch_arguments);

/// Where Slurm will write the log of job `id`.
std::string log_name(const Job& job, const std::vector<std::string>& sbatch_arguments,
                     std::string_view id);

}  // namespace dcsweep::cli
