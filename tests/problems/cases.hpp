// Small instances of every family and region, and the variants to try on them.
#pragma once

#include <string>
#include <vector>

#include "formats/qap_file.hpp"
#include "problems/instance.hpp"
#include "tests/input_helpers.hpp"
#include "tests/numeric_helpers.hpp"

namespace dcsweep::test {

using InstancePointer = std::shared_ptr<const Instance>;

inline InstancePointer generated(const std::string& family, std::int64_t size,
                                 std::uint64_t seed = 1, const std::string& region = "") {
  InstanceSpec spec;
  spec.family = family;
  spec.size = size;
  spec.seed = seed;
  spec.region = region;
  return build(spec);
}

inline InstancePointer qap_from_file(const std::filesystem::path& path) {
  InstanceSpec spec;
  spec.family = "qap";
  spec.file = path;
  return build(spec);
}

/// Each symmetry has its own products, and rows of zeros are left out of them.
inline InstancePointer random_qap(int n, bool symmetric_a, bool symmetric_b, int zero_rows = 0) {
  Engine engine(n);
  QapData data{n, uniform(engine, n * n), uniform(engine, n * n)};
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      data.b[i * n + j] = symmetric_b && j < i ? data.b[j * n + i] : 5 + 4 * data.b[i * n + j];
      if (symmetric_a && j < i) data.a[i * n + j] = data.a[j * n + i];
      if (std::min(i, j) < zero_rows) data.a[i * n + j] = 0;
    }
  }
  const ScratchFolder scratch;
  write_qap(data, scratch.folder / "random.dat");
  return qap_from_file(scratch.folder / "random.dat");
}

inline std::vector<InstancePointer> small_instances() {
  return {generated("quadratic", 30),
          generated("quadratic", 17, 2, "l1-ball"),
          generated("quadratic", 21, 3, "k-sparse"),
          generated("hard", 25),
          generated("hard", 5, 2),
          generated("hard", 19, 3, "simplex"),
          generated("qap", 7),
          random_qap(6, false, false),
          random_qap(9, true, false, 2),
          random_qap(8, false, true)};
}

inline std::vector<std::string> variant_names() {
  return {"DCA-FW",         "DCA-FW-ES", "DCA-BPCG",       "DCA-BPCG-ES",      "DCA-BPCG-WS",
          "DCA-BPCG-WS-ES", "DCA-FW-BT", "DCA-BPCG-ES-BT", "DCA-BPCG-WS-ES-BT"};
}

inline RunSettings settings_for(const std::string& variant, std::int64_t max_outer,
                                std::int64_t max_inner) {
  RunSettings settings;
  settings.variant = parse_variant(variant);
  settings.limits.max_outer = max_outer;
  settings.limits.max_inner = max_inner;
  return settings;
}

inline std::string label(const Instance& instance) {
  return instance.info().name + " over " + instance.info().region;
}

}  // namespace dcsweep::test
