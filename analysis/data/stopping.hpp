// Which stopping test a job asked for, where a row only says which one ran.
#pragma once

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Some methods test stationarity whatever the job says. Their runs get the condition `stop_on` of
/// the runs beside them, so that the two are compared. Where a job asks for both tests, such a run
/// has two records.
void settle_stopping_tests(Dataset& data);

}  // namespace dcsweep::analysis
