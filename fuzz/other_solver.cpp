#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "analysis/data/outside_file.hpp"
#include "base/text.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dcsweep;
  try {
    const analysis::OutsideFile file = analysis::parse_outside(
        decode_text({data, data + size}), {"iterations", "seconds", "lmo_calls"}, {"k"});
    for (const analysis::OutsideRun& run : file.runs) {
      const std::string names = run.instance + " " + run.variant + " " + run.set;
      if (replace_invalid_utf8(names) != names) std::abort();
      for (const double cost : run.measures) {
        if (cost < 0 || std::isinf(cost)) std::abort();
      }
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
