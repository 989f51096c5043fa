#include "analysis/data/former_defaults.hpp"

#include <algorithm>
#include <array>

namespace dcsweep::analysis {
namespace {

struct Change {
  std::string_view family;
  std::int64_t least_n;
  /// For one run, and for the later ones of a search.
  std::array<std::string_view, 2> before;
};

constexpr std::array kChanges{
    Change{"qap", 257, {"DCA-FW-ES-FACE-SWAP-BAL(steps=10)", "DCA-FW-EX-BAL(steps=1)"}}};

}  // namespace

void FormerDefaults::note(const Record& record, const Run& run) {
  // A task that died before its run names no algorithm.
  if (run.signature != "auto" || run.algorithm == run.signature) return;
  for (const Change& change : kChanges) {
    if (run.n < change.least_n || run.family != change.family) continue;
    if (std::ranges::count(change.before, run.algorithm) > 0) {
      former_.push_back(record.id);
    } else {
      has_present_ = true;
    }
  }
}

}  // namespace dcsweep::analysis
