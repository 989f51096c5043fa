// Living within `ulimit -v`, which counts what is reserved and not only what is used.
#pragma once

namespace dcsweep {

/// Under such a limit, keeps malloc from reserving 64 MiB for every thread.
void spare_address_space();

/// OpenBLAS reserves 128 MiB for its first call, and tries for ever if it cannot.
bool has_room_for_blas();
/// Throws if there is none.
void require_room_for_blas();

}  // namespace dcsweep
