// Jobs of formats 1 and 2, of which a store has only the text.
#pragma once

#include "store/run.hpp"

namespace dcsweep {

/// Reads JobText::sets from the text, as far as this program can. It leaves a job that has them.
void upgrade_job(JobText& job);

}  // namespace dcsweep
