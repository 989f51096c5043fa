#include "cli/sbatch_environment.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <initializer_list>
#include <set>
#include <string_view>

#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::cli {
namespace {

/// From "INPUT ENVIRONMENT VARIABLES" in sbatch(1).
std::vector<std::string> variables_of_option(const std::string& name) {
  if (name == "time") return {"SBATCH_TIMELIMIT"};
  if (name == "mem") return {"SBATCH_MEM_PER_NODE"};
  if (name == "bb") return {"SBATCH_BURST_BUFFER"};
  if (name == "cpu-freq") return {"SBATCH_CPU_FREQ_REQ"};
  if (name == "switches") return {"SBATCH_REQ_SWITCH", "SBATCH_WAIT4SWITCH"};
  const std::string ending = replace_all(to_upper(name), "-", "_");
  if (name == "clusters" || name == "hint") return {"SLURM_" + ending, "SBATCH_" + ending};
  return {"SBATCH_" + ending};
}

bool starts_with_any(std::string_view name, std::initializer_list<std::string_view> beginnings) {
  return std::ranges::any_of(beginnings, [&](auto begin) { return name.starts_with(begin); });
}

}  // namespace

std::vector<std::string_view> option_and_alternatives(std::string_view name) {
  for (const std::string_view group : {"mem mem-per-cpu mem-per-gpu", "requeue no-requeue",
                                       "exclusive oversubscribe", "core-spec thread-spec"}) {
    std::vector<std::string_view> names = split(group, ' ');
    if (std::ranges::count(names, name) > 0) return names;
  }
  if (name == "ntasks-per-core" || name == "threads-per-core") return {name, "hint"};
  if (name == "hint") return {name, "threads-per-core"};
  return {name};
}

std::optional<std::string> sbatch_option_in_environment(const std::string& name) {
  for (const std::string& variable : variables_of_option(name)) {
    const char* value = std::getenv(variable.c_str());
    if (value != nullptr && *value != '\0') return value;
  }
  return std::nullopt;
}

std::vector<std::string> variables_against(const std::map<std::string, std::string>& options) {
  // A sweep is one job, and its log is what it writes to standard error.
  std::set<std::string> variables{"SBATCH_ARRAY_INX", "SBATCH_ERROR"};
  for (const auto& option : options) {
    for (const std::string_view name : option_and_alternatives(option.first)) {
      for (const std::string& variable : variables_of_option(std::string(name))) {
        variables.insert(variable);
      }
    }
  }
  return {variables.begin(), variables.end()};
}

std::vector<std::string> variables_of_enclosing_job() {
  std::vector<std::string> names;
  if (std::getenv("SLURM_JOB_ID") == nullptr) return names;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view name = split(*entry, '=').front();
    if (starts_with_any(name, {"SLURM_", "SRUN_", "PMI_", "PMIX_"}) &&
        !starts_with_any(name, {"SLURM_CONF", "SLURM_CLUSTERS", "SLURM_JWT", "PMIX_MCA_"})) {
      names.emplace_back(name);
    }
  }
  return names;
}

}  // namespace dcsweep::cli
