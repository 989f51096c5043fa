// What a store keeps of a job, and of each call that runs it.
#pragma once

#include "job/job.hpp"
#include "store/store.hpp"

namespace dcsweep {

JobText job_text(const Job& job);

/// For Origin::timestamp: the time, or else just after the store's last call.
double next_timestamp(const Store& store);

/// Whether the store's last job has the same sets, variants and definitions, which reports follow.
bool is_last_job(const JobText& job, const Store& store);

}  // namespace dcsweep
