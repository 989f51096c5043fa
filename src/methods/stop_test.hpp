// What a run holds against its tolerance.
#pragma once

#include <cstdint>
#include <string_view>

namespace dcsweep {

struct Variant;

enum class StopTest : std::uint8_t { own, dc_gap, stationarity };

/// The enumerator's name.
std::string_view to_string(StopTest test);

/// From that name in any letter case; an empty one is `own`. Throws InputError.
StopTest parse_stop_test(std::string_view name);

/// The test that really runs, which is never `own`. Throws InputError if the variant has no DC gap
/// to stop on.
StopTest stop_test_of(const Variant& variant, StopTest asked);

}  // namespace dcsweep
