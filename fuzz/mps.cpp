// An MPS file is refused, or gives constraints that keep their promises.
#include "formats/constraints/mps.hpp"

#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/text.hpp"
#include "dcsweep/run.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dcsweep;
  try {
    const LinearConstraints c = parse_mps(decode_text(std::string(data, data + size)));
    if (c.dimension() == 0 || c.row_start.back() != c.value.size()) std::abort();
    for (std::size_t k = 0; k < c.value.size(); ++k) {
      if (c.column[k] >= c.dimension() || !std::isfinite(c.value[k])) std::abort();
    }
    for (std::size_t i = 0; i < c.rows(); ++i) {
      if (!(c.row_lower[i] <= c.row_upper[i])) std::abort();
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
