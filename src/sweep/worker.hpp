#pragma once

#include "sweep/transport.hpp"

namespace dcsweep {

/// Runs the master's tasks until it says to finish. `own_process` is false on a thread of the
/// master's process.
void work(Link& link, bool own_process);

}  // namespace dcsweep
