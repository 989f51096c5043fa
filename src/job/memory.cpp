#include "job/memory.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "base/numbers.hpp"
#include "base/text.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr double kMebibyte = 1 << 20;

/// Zero, "max" and anything else that is no amount mean no limit.
double limit_from(std::string_view text) {
  const double amount = to_number(text).value_or(0);
  return amount > 0 ? amount : INFINITY;
}

double limit_in_variable(const char* name) {
  const char* value = std::getenv(name);
  return limit_from(value != nullptr ? value : "");
}

/// A limit on any group above this process binds it too.
double cgroup_limit() {
  double least = INFINITY;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::vector<std::string_view> fields = split(line, ':');
    if (fields.size() != 3 || !(fields[1].empty() || fields[1] == "memory")) continue;
    const char* file = fields[1].empty() ? "memory.max" : "memory.limit_in_bytes";
    fs::path folder = fs::path("/sys/fs/cgroup") / fields[1];
    for (const fs::path& part : fs::path(fields[2])) {
      folder /= part.relative_path();
      std::string word;
      std::ifstream(folder / file) >> word;
      least = std::min(least, limit_from(word));
    }
  }
  return least;
}

/// An option as read_slurm_settings() leaves it: a number and one letter.
double option_bytes(const SlurmSettings& slurm, const std::string& name) {
  if (!slurm.options.contains(name) || slurm.options.at(name).empty()) return INFINITY;
  const std::string& text = slurm.options.at(name);
  const auto power = static_cast<double>(std::string_view("KMGT").find(text.back()) + 1);
  return limit_from(text.substr(0, text.size() - 1)) * std::pow(1024, power);
}

}  // namespace

double memory_here() {
  return std::min(
      {static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)),
       cgroup_limit(), kMebibyte * limit_in_variable("SLURM_MEM_PER_NODE"),
       kMebibyte * limit_in_variable("SLURM_MEM_PER_CPU") *
           limit_in_variable("SLURM_CPUS_ON_NODE")});
}

double memory_asked(const SlurmSettings& slurm) {
  const auto cpus = slurm.options.find("cpus-per-task");
  const double count = cpus == slurm.options.end() ? 1 : limit_from(cpus->second);
  return std::min(option_bytes(slurm, "mem"), option_bytes(slurm, "mem-per-cpu") * count);
}

std::optional<std::string> memory_warning(const InstanceInfo& info, int at_once, double available) {
  if (info.bytes * at_once <= available) return std::nullopt;
  if (info.bytes > available) {
    return fmt::format(
        "{} needs about {} of memory, but has only {}; ask for more, or leave it out", info.name,
        format_bytes(info.bytes), format_bytes(available));
  }
  return fmt::format(
      "{} needs about {} of memory for each of {} workers, but they have only {} together; ask for "
      "more, or use fewer workers on a node",
      info.name, format_bytes(info.bytes), at_once, format_bytes(available));
}

std::optional<std::string> memory_warning(const Job& job, int workers, double available) {
  const auto bytes = [](const JobInstance& instance) { return instance.info.bytes; };
  const InstanceInfo& largest = std::ranges::max_element(job.instances, {}, bytes)->info;
  const std::ptrdiff_t tasks = std::ranges::count_if(job.tasks, [&](const Task& task) {
    return bytes(job.instances[task.instance]) == largest.bytes;
  });
  return memory_warning(largest, static_cast<int>(std::min<std::ptrdiff_t>(workers, tasks)),
                        available);
}

}  // namespace dcsweep
