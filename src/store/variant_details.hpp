// What a row records of its variant.
#pragma once

#include <string>

namespace dcsweep {

struct Details;
struct Variant;

/// Sets `variant_settings`, `variant_defaults` and `own_stop_on`.
void record_variant(const Variant& variant, Details& details);

/// The variant's share of `versions`. `automatic_version` is that of the instance's Traits.
std::string versions_of(const Variant& variant, int automatic_version);

}  // namespace dcsweep
