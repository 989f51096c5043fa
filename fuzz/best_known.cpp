#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/best_known_file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dcsweep;
  try {
    for (const BestKnown& row : parse_best_known(decode_text({data, data + size}))) {
      if (!std::isfinite(row.cost)) std::abort();
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
