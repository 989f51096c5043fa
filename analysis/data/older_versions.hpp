// Runs of a definition that has since got another version, or other defaults.
#pragma once

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Leaves each variant the runs of one version of its method, and moves the others into superseded
/// sets. Runs of what `auto` once stood for become runs of that algorithm, beside today's.
void set_older_variants_apart(Dataset& data);

/// The same for the runs of an earlier family, region or metric that no other run has replaced.
void set_older_instances_apart(Dataset& data);

}  // namespace dcsweep::analysis
