// Slurm's commands take options from the environment, and those win over a script's #SBATCH lines.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep::cli {

/// The long option, and those that sbatch does not take together with it.
std::vector<std::string_view> option_and_alternatives(std::string_view name);

/// The value that this process's environment gives to sbatch's long option `name`.
std::optional<std::string> sbatch_option_in_environment(const std::string& name);

/// The variables, set or not, that would undo a script with these long options.
std::vector<std::string> variables_against(const std::map<std::string, std::string>& options);

/// The variables of this process that describe the job or step in which it runs. A new job would
/// inherit them, and its srun would take them as requests.
std::vector<std::string> variables_of_enclosing_job();

}  // namespace dcsweep::cli
