#include "store/variant_details.hpp"

#include "base/settings_text.hpp"
#include "base/versions.hpp"
#include "methods/method.hpp"
#include "store/run.hpp"

namespace dcsweep {

void record_variant(const Variant& variant, Details& details) {
  Settings defaults;
  if (!is_automatic(variant)) defaults = complete(*variant.method, "method", {});
  for (const Part* part : variant.parts) defaults.merge(complete(*part, "part", {}));
  details.variant_settings = settings_text(variant.parameters);
  details.variant_defaults = settings_text(defaults);
  details.own_stop_on = to_string(stop_test_of(variant, StopTest::own));
}

std::string versions_of(const Variant& variant, int automatic_version) {
  Settings used;
  if (!is_automatic(variant)) {
    versions::add("method", *variant.method, used);
  } else if (automatic_version > 0) {
    used[versions::kAutomatic] = "v" + std::to_string(automatic_version);
  }
  for (const Part* part : variant.parts) versions::add("part", *part, used);
  return settings_text(used);
}

}  // namespace dcsweep
