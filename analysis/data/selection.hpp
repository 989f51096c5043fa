// Choosing the runs to report, and what counts as solved.
#pragma once

#include <string>
#include <vector>

#include "analysis/data/dataset.hpp"

namespace dcsweep::analysis {

/// Each entry is a name, a shell pattern or a comma-separated list of them, in any letter case.
/// Sizes are numbers or ranges such as "10-50". An empty filter keeps everything.
struct Filters {
  std::vector<std::string> sets, families, sizes, instances, variants;
  /// "KEY=VALUE,...", for a condition or a variant's parameter. Runs without that key stay.
  std::vector<std::string> settings{};
};

/// Which of `names` the entries match. Throws InputError, with `option` and a suggestion, for an
/// entry that matches none.
std::vector<bool> match_names(const std::string& option, const std::vector<std::string>& entries,
                              const std::vector<Named>& names);

/// Throws InputError if a filter, or all of them together, match no run.
void select(Dataset& data, const Filters& filters);

/// Indices into Dataset::measures, in the order of the entries.
std::vector<std::size_t> match_measures(const Dataset& data,
                                        const std::vector<std::string>& entries);

/// The same for any list of keys.
std::vector<std::size_t> match_keys(const std::string& option,
                                    const std::vector<std::string>& entries,
                                    const std::vector<std::string>& keys);

/// Ends each run that did not fail at its first iteration with a DC gap below `gap`, if it has
/// one: it is then solved, at the costs so far.
void loosen(Dataset& data, double gap);

}  // namespace dcsweep::analysis
