// The instance's settings and versions, from a row of format 1 or 2. This is the only code that
// reads the text of Run::content.
#pragma once

#include "dcsweep/parameters.hpp"
#include "store/run.hpp"

namespace dcsweep {

/// As in Details.
struct OlderContent {
  Settings settings, versions;
  bool seeded = false;
};

OlderContent read_older_content(const Run& run);

}  // namespace dcsweep
