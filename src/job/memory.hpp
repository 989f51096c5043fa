// Whether tasks will fit in memory.
#pragma once

#include <optional>
#include <string>

#include "job/job.hpp"

namespace dcsweep {

/// Bytes: the least of the machine's memory, this process's cgroup, and its Slurm job's share of
/// this node.
double memory_here();

/// Bytes that the job's [slurm] table gives a task at most; infinite if it does not say.
double memory_asked(const SlurmSettings& slurm);

/// A warning if `at_once` tasks on this instance need more than `available` bytes.
std::optional<std::string> memory_warning(const InstanceInfo& info, int at_once, double available);

/// The same for the job's largest instance, when `workers` share those bytes.
std::optional<std::string> memory_warning(const Job& job, int workers, double available);

}  // namespace dcsweep
